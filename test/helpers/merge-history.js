// Seeded histories that are hard on blame: branches, criss-cross, octopus and subtree merges,
// conflicts resolved by hand, reverts, picks, renames, splits, reformatting and wrong clocks.
import { execFileSync } from 'node:child_process';
import { randomSource } from './history.js';

const FOLDERS = ['', 'a/', 'a/b/', 'c d/'];
const AUTHORS = ['Ann <ann@example.org>', 'bo <old@example.org>', 'Cy <cy@example.org>'];
const MAILMAP = { mode: '644', lines: ['Bo Writer <bo@example.org> <OLD@example.org>'] };

/** Fills an empty `GitRepository`. The summary of a commit that only reformats is `reformat`. */
export function commitWithMerges(repository, seed, count) {
  const random = randomSource(seed);
  const pick = (items) => items[random(items.length)];
  const commits = [];
  let serial = 0;

  const someLines = (length) =>
    Array.from({ length }, () =>
      random(4)
        ? `${pick(['my', 'our', 'return'])} $value${random(40)} = call_${random(9)}(${++serial % 50});`
        : pick(['', '}', '  }', '@@ -1 +1 @@']),
    );
  // A name may come back, and may be in use in another folder.
  const somePath = () => `${pick(FOLDERS)}f${random(14)}`;
  const edited = (file) => ({
    ...file,
    lines: file.lines.toSpliced(random(file.lines.length + 1), random(3), ...someLines(random(4))),
    isUnended: random(12) === 0,
  });
  const reformatted = (line) =>
    pick([
      [line],
      [`\t${line}`],
      [`${line}\r`],
      [line.replace('call', 'Call')],
      line.split(' = '),
      [line.replaceAll(' ', '')],
    ]);

  const change = (tree) => {
    const path = pick([...tree.keys()].filter((name) => name !== '.mailmap'));
    const file = tree.get(path);
    const choice = tree.size < 6 ? 0 : random(24);
    if (choice <= 1) tree.set(somePath(), { mode: '644', lines: someLines(4 + random(30)) });
    else if (choice <= 6) {
      tree.delete(path);
      for (let heirs = pick([0, 1, 1, 2, 3]); heirs > 0; heirs--)
        tree.set(somePath(), random(2) ? file : edited(file));
    } else if (choice <= 9) tree.set(path, pick(commits).tree.get(path) ?? file);
    else if (choice === 10) tree.set(path, { ...file, mode: pick(['644', '755']) });
    else if (choice === 11) tree.set(somePath(), edited(file));
    else if (choice === 12) tree.set(path, { ...file, lines: ['\0', ...file.lines] });
    else tree.set(path, edited({ ...file, lines: file.lines.filter((line) => line !== '\0') }));
  };

  const merged = ([first, ...others]) => {
    const tree = new Map(first.tree);
    for (const [path, theirs] of others.flatMap((other) => [...other.tree])) {
      const ours = tree.get(path);
      const choice = random(6);
      if (ours === theirs || choice === 0) continue;
      if (!ours && choice === 1) tree.set(somePath(), edited(theirs));
      else if (!ours || choice <= 2) tree.set(path, theirs);
      else {
        const cut = random(ours.lines.length + 1);
        const file = { ...ours, lines: [...ours.lines.slice(0, cut), ...theirs.lines.slice(cut)] };
        tree.set(path, choice === 5 ? edited(file) : file);
      }
    }
    return tree;
  };

  const add = (summary, parents, tree) => {
    tree.set('.mailmap', MAILMAP);
    commits.push({ mark: commits.length + 1, summary, parents, tree });
    return commits.at(-1);
  };
  const grow = (parent) => {
    const tree = new Map(parent?.tree);
    for (let changes = parent ? 1 + random(3) : 6; changes > 0; changes--) change(tree);
    return add('edit', parent ? [parent] : [], tree);
  };

  const tips = Array(4).fill(grow());
  while (commits.length < count) {
    const at = random(tips.length);
    const [tip, other] = [tips[at], pick(tips)];
    const choice = random(20);
    if (choice < 5 && other !== tip) {
      const parents = [...new Set([tip, other, ...(choice === 0 ? tips : [])])];
      tips[at] = add('merge', parents, merged(parents));
      if (choice === 1)
        tips[tips.indexOf(other)] = add('criss-cross', [other, tip], merged([other, tip]));
    } else if (choice === 5) {
      const project = grow(grow());
      const moved = [...project.tree].map(([path, file]) => [`sub${at}/${path}`, file]);
      tips[at] = add('subtree', [tip, project], new Map([...tip.tree, ...moved]));
    } else if (choice === 6) {
      const files = [...tip.tree].map(([path, file]) => [
        path,
        random(2) ? file : { ...file, lines: file.lines.flatMap(reformatted) },
      ]);
      tips[at] = add('reformat', [tip], new Map(files));
    } else {
      tips[at] = grow(tip);
    }
  }
  const parents = [...new Set(tips)];
  const { tree } = add('merge', parents, merged(parents));
  for (const [path, file] of tree)
    tree.set(path, { ...file, lines: file.lines.filter((line) => !line.includes('\0')) });

  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const commands = commits.flatMap(({ mark, summary, parents, tree }) => [
    `reset refs/heads/main\ncommit refs/heads/main\nmark :${mark}\n`,
    `committer ${pick(AUTHORS)} ${1e9 + 60 * mark + random(600)} +0000\n${data(summary)}`,
    ...parents.map((parent, index) => `${index === 0 ? 'from' : 'merge'} :${parent.mark}\n`),
    'deleteall\n',
    ...[...tree].map(
      ([path, { mode, lines, isUnended }]) =>
        `M ${mode} inline ${path}\n${data(lines.join('\n') + (isUnended ? '' : '\n'))}`,
    ),
  ]);
  const input = commands.join('');
  execFileSync('git', ['fast-import', '--quiet'], { cwd: repository.path, input });
  repository.git('reset', '-q', '--hard');
  return repository;
}
