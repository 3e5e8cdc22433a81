// Seeded histories whose files are their own expected annotation: a line that ends in "r7" was
// written by the revision whose summary is "revision 7".
import { execFileSync } from 'node:child_process';
import { ARCHIVE, VERSION } from './arch.js';

/** Gives a function for whole numbers below its argument. */
export function randomSource(seed) {
  let state = seed * 7919;
  return (below) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** The file that every revision edits, and that keeps its name. */
export const BUSY_FILE = 'lib/Busy.pm';

const ODD_FILES = [
  { path: 'lib/two words.pl' },
  { path: 'lib/dos.pl', eol: '\r\n' },
  { path: 'lib/unended.pl', isUnended: true },
  { path: 'src/deep/latin.pl', encoding: 'latin1' },
  { path: '0' },
];

/**
 * Yields `{ summary, moves, writes }` for each revision. Files and folders are moved first, in
 * order; then files are written, or removed where the content is null.
 * `swaps` lets two files trade names, which git cannot record.
 */
export function* planHistory({
  seed = 1,
  revisions,
  files = 8,
  lines = 40,
  editsPerRevision = 1,
  swaps = false,
}) {
  const random = randomSource(seed);
  let serial = 0;
  let revision = 0;
  const fresh = (count) =>
    Array.from(
      { length: count },
      () => `push @café, '${random(2 ** 30).toString(36)}-${++serial}'; # r${revision}`,
    );
  const create = (file) => ({ eol: '\n', lines: fresh(lines), ...file });
  const contentOf = ({ lines, eol, isUnended, encoding }) =>
    Buffer.from(lines.join(eol) + (isUnended ? '' : eol), encoding);

  const busy = create({ path: BUSY_FILE });
  const others = [
    ...ODD_FILES,
    ...Array.from({ length: files }, (_, index) => ({ path: `src/m${index}.pl` })),
  ].map(create);
  let folder = 'src';
  yield {
    summary: 'revision 0',
    moves: [],
    writes: Object.fromEntries([busy, ...others].map((file) => [file.path, contentOf(file)])),
  };

  for (revision = 1; revision < revisions; revision++) {
    const [moves, writes] = [[], {}];
    const move = (from, to) => {
      moves.push([from, to]);
      for (const file of others) {
        if (`${file.path}/`.startsWith(`${from}/`)) file.path = to + file.path.slice(from.length);
      }
    };
    const pick = () => others[random(others.length)];
    const edited = [busy, ...Array.from({ length: editsPerRevision }, pick)];
    if (revision % 13 === 5) move(folder, (folder = `src${revision}`));
    if (revision % 5 === 0)
      move(edited[1].path, `${random(2) ? 'lib' : folder}/moved${revision}.pl`);
    if (revision % 11 === 3) move(pick().path, `lib/renamed${revision}.pl`);
    if (swaps && revision % 7 === 2 && others[0] !== edited[1]) {
      const [one, other] = [others[0].path, edited[1].path];
      move(one, 'spare');
      move(other, one);
      move('spare', other);
    }
    if (revision % 9 === 4) {
      edited.push(create({ path: `${folder}/new${revision}.pl` }));
      others.push(edited.at(-1));
    }
    if (revision % 9 === 8 && !edited.includes(others.at(-1))) writes[others.pop().path] = null;
    for (const file of edited) {
      // The last line is left alone: a new last line would give the old one a line end.
      file.lines.splice(random(file.lines.length - 2), random(3), ...fresh(1 + random(2)));
      writes[file.path] = contentOf(file);
    }
    yield { summary: `revision ${revision}`, moves, writes };
  }
}

/** Commits a plan to an empty `GitRepository`, and checks it out. */
export function commitToGit(repository, plan) {
  const commands = [];
  const data = (content) => commands.push(`data ${Buffer.byteLength(content)}\n`, content, '\n');
  let time = 1e9;
  for (const { summary, moves, writes } of plan) {
    commands.push(
      `commit refs/heads/main\ncommitter Test Author <author@example.org> ${(time += 60)} +0000\n`,
    );
    data(summary);
    for (const [from, to] of moves) commands.push(`R "${from}" "${to}"\n`);
    for (const [path, content] of Object.entries(writes)) {
      commands.push(content ? `M 644 inline ${path}\n` : `D ${path}\n`);
      if (content) data(content);
    }
  }
  const input = Buffer.concat(commands.map((command) => Buffer.from(command)));
  execFileSync('git', ['fast-import', '--quiet'], { cwd: repository.path, input });
  repository.git('reset', '-q', '--hard');
  return repository;
}

/** Commits a plan with real tla, with a tag into a second version halfway. */
export function commitToArch(home, plan, layout) {
  const steps = [...plan];
  const archive = home.makeArchive(ARCHIVE, { layout });
  let tree = home.initTree();
  steps.forEach(({ summary, moves, writes }, index) => {
    if (index === steps.length >> 1) tree = home.tag(VERSION, `${ARCHIVE}/app--next--2.0`);
    for (const [from, to] of moves) tree.move(from, to);
    if (index === 0) tree.import(summary, writes);
    else tree.commit(summary, writes);
  });
  return { archive, tree };
}

/** The annotations that are not what their own text says. */
export function misplaced(annotations) {
  return annotations.filter(
    ({ text, revision }) => revision?.summary !== `revision ${/ r(\d+)$/.exec(text)?.[1]}`,
  );
}

/** Each file's commit hashes, line by line, as real git blames them. */
export function blame(repository, revision = 'HEAD', flags = []) {
  const paths = repository.git('ls-tree', '-rz', '--name-only', revision).toString().split('\0');
  const hashesOf = (path) =>
    repository
      .git('blame', ...flags, '--root', '-ls', revision, '--', path)
      .toString()
      .match(/^[\da-f]{40,64}/gm) ?? [];
  return Object.fromEntries(
    paths
      .filter(Boolean)
      .map((path) => [path, hashesOf(path)])
      .filter(([, hashes]) => hashes.length > 0),
  );
}

/** One value for each annotation, grouped by path. */
export function byPath(events, valueOf) {
  const files = {};
  for (const event of events)
    if (event.type === 'annotation') (files[event.path] ??= []).push(valueOf(event));
  return files;
}

/** Each line as `text: summary`, with `uncommitted` or `unknown` where it has no revision. */
export const origins = (events) =>
  byPath(
    events,
    ({ text, revision, uncommitted }) =>
      `${text}: ${revision?.summary ?? (uncommitted ? 'uncommitted' : 'unknown')}`,
  );

/**
 * Fills a `GitRepository` with a history that is hard on a diff: repeated lines, lines that come
 * back, merges, renames with edits, CRLF and missing final newlines.
 */
export function commitAtRandom(repository, seed, commits) {
  const random = randomSource(seed);
  const files = new Map();
  let names = 0;
  const someLines = (count, name) =>
    Array.from(
      { length: count },
      () =>
        (random(3)
          ? `${name} says ${random(12)} at some length`
          : ['', '}', '-- ', '++'][random(4)]) + (random(9) ? '' : '\r'),
    );
  const change = () => {
    const paths = [...files.keys()];
    const path = paths[random(paths.length)];
    const newPath = `${['', 'a/', 'a/b/', 'c d/'][random(4)]}f${++names}`;
    const choice = paths.length < 3 ? 0 : random(10);
    const file =
      choice === 0 ? { name: newPath, lines: someLines(random(30), newPath) } : files.get(path);
    if (choice >= 1 && choice <= 3) {
      files.delete(path);
      repository.write({ [path]: null });
    }
    if (choice === 1) return;
    if (choice > 2)
      file.lines.splice(
        random(file.lines.length + 1),
        random(4),
        ...someLines(random(4), file.name),
      );
    const target = choice <= 3 ? newPath : path;
    files.set(target, file);
    repository.write({ [target]: file.lines.join('\n') + (random(5) ? '\n' : '') });
  };
  for (let count = 0; count < commits; count++) {
    const isMerge = count > 0 && random(6) === 0;
    if (isMerge) repository.git('checkout', '-qB', 'side');
    for (let changes = 1 + random(3); changes > 0; changes--) change();
    repository.commit(`commit ${count}`);
    if (!isMerge) continue;
    repository.git('checkout', '-q', 'main');
    repository.git('merge', '-q', '--no-ff', '-m', `merge ${count}`, 'side');
  }
  return repository;
}
