import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { seeded } from '../../helpers/streams.js';
import { parseNdjson, revstream } from '../../helpers/tools.js';

const text = (word) => Array.from({ length: 30 }, (_, index) => `${word} ${index}\n`).join('');
const historyOf = (repo, path) =>
  parseNdjson(revstream(['history', '-f', 'ndjson', path], { cwd: repo.path }).stdout);
const whatOf = ({ change }) =>
  change.oldPath ?? ['added', 'deleted', 'modified'].find((what) => change[what]);
const storyOf = (repo, path) =>
  historyOf(repo, path).map((event) => `${event.summary}: ${whatOf(event)}`);

t.test('a merge that edits a file, which one branch has renamed', async (t) => {
  const repo = new GitRepository();
  repo.commit('start', { 'd/a': text('a') });
  repo.git('checkout', '-qb', 'side');
  repo.commit('rename', { 'd/a': null, 'd/b': text('a') });
  repo.git('checkout', '-q', 'main');
  repo.commit('edit', { 'd/a': `${text('a')}more\n` });
  repo.git('merge', '-q', '--no-commit', 'side');
  repo.commit('merge');
  t.same(storyOf(repo, 'd/b'), ['merge: d/a', 'edit: modified', 'rename: d/a', 'start: added']);
  t.same(
    storyOf(repo, 'd'),
    ['merge', 'edit', 'rename', 'start'].map((name) => `${name}: modified`),
  );
});

t.test('a subtree merge, a copy, and a name that is used again', async (t) => {
  const [library, repo] = [new GitRepository(), new GitRepository()];
  library.commit('library', { x: text('x') });
  repo.commit('start', { a: text('a'), c: text('old') });
  repo.git('fetch', '-q', library.path);
  repo.git('merge', '-q', '-sours', '--no-commit', '--allow-unrelated-histories', 'FETCH_HEAD');
  repo.commit('subtree', { 'vendor/x': text('x') });
  repo.commit('remove', { c: null });
  repo.commit('copy', { c: text('a') });
  t.same(storyOf(repo, 'vendor/x'), ['subtree: x', 'library: added']);
  t.same(storyOf(repo, 'c'), ['copy: added', 'remove: deleted', 'start: added']);
  repo.commit('away', { a: null, b: text('a') });
  repo.commit('edit', { b: `${text('a')}more\n` });
  repo.commit('back', { b: null, a: `${text('a')}more\n` });
  t.same(storyOf(repo, 'a'), ['back: b', 'edit: modified', 'away: a', 'start: added']);
});

t.test('an old name that is not UTF-8', async (t) => {
  const repo = new GitRepository();
  writeFileSync(Buffer.from(`${repo.path}/caf\xe9`, 'latin1'), text('a'));
  repo.commit('start');
  repo.git('rm', '-qr', '.');
  repo.commit('rename', { tea: text('a') });
  t.same(storyOf(repo, 'tea'), ['rename: café', 'start: added']);
});

const FILES = [0, 1, 2];
const step = fc.record({
  parents: fc.array(fc.nat(3), { minLength: 1, maxLength: 3 }),
  files: fc.tuple(
    ...FILES.map(() => fc.record({ side: fc.nat(2), change: fc.nat(5), folder: fc.nat(1) })),
  ),
  seconds: fc.nat(2),
});

/** Each commit takes each file from one of its parents, and may edit it or give it a new name. */
function build(steps) {
  const commits = [];
  let time = 1_600_000_000;
  let stream = '';
  for (const [id, { parents: distances, files: plans, seconds }] of steps.entries()) {
    const parents = id === 0 ? [] : [...new Set(distances.map((by) => Math.max(id - 1 - by, 0)))];
    const files = plans.map(({ side, change, folder }, file) => {
      const old = commits[parents[side % parents.length]]?.files[file];
      if (!old) return { name: `d0/f${file}`, edit: id };
      if (change === 0) return { ...old, name: `d${folder}/f${file}-${id}` };
      return change < 3 ? { ...old, edit: id } : old;
    });
    commits.push({ parents, files });
    stream += `commit refs/heads/main\nmark :${id + 1}\n`;
    stream += `committer A <a@example.org> ${(time += seconds)} +0000\ndata <<E\n${id}\nE\n`;
    stream += parents
      .map((parent, index) => `${index ? 'merge' : 'from'} :${parent + 1}\n`)
      .join('');
    stream += 'deleteall\n';
    for (const [file, { name, edit }] of files.entries()) {
      stream += `M 644 inline ${name}\ndata <<E\n${text(`file ${file} `.repeat(3))}${edit}\nE\n`;
    }
  }
  const repo = new GitRepository();
  repo.feed(stream, 'fast-import', '--quiet');
  repo.git('reset', '-q', '--hard');
  return { repo, files: commits.at(-1).files };
}

long.test('random histories hold what git log lists, and reach the first commit', async (t) => {
  const settings = seeded(Number(process.env.RUNS ?? 3));
  for (const steps of fc.sample(fc.array(step, { minLength: 25, maxLength: 40 }), settings)) {
    const { repo, files } = build(steps);
    for (const { name, edit } of [...files, { name: files[0].name.slice(0, 2) }]) {
      const ours = historyOf(repo, name).map(({ summary }) => summary);
      const listed = repo.git('log', '--format=%s', '--', name).toString().match(/\d+/g);
      const wanted = edit === undefined ? listed : [...listed, '0', String(edit)];
      t.same(
        wanted.filter((id) => !ours.includes(id)),
        [],
        name,
      );
      if (edit === undefined) t.same(ours, listed, 'a folder has no more');
      t.equal(new Set(ours).size, ours.length);
    }
  }
});
