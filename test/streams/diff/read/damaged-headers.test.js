import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { parseDiffSync } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../../helpers/git.js';
import { ofType } from '../../../helpers/streams.js';

const repository = new GitRepository();
const [moved, edited] = ['moved\n'.repeat(9), 'edited\n'.repeat(9)];
const before = {
  a: '1\n',
  bin: '\0',
  gone: 'g\n',
  mode: 'm\n',
  old: edited,
  thé: '1\n',
  'x y': '1\n',
};
repository.commit('Before', { ...before, was: moved });
chmodSync(join(repository.path, 'mode'), 0o755);
repository.commit('After', {
  ...{ a: '2\n', added: 'n\n', bin: '\0\0', empty: '', gone: null, thé: '2\n', 'x y': '2\n' },
  ...{ old: null, new: `${edited}more\n`, was: null, where: moved },
});
const diff = repository.git('diff', 'HEAD~').toString();
const lines = diff.split(/(?<=\n)/);
const headerLines = [...lines.keys()].filter((index) =>
  /^([a-zB]|--- |\+\+\+ )/.test(lines[index]),
);

const pathsOf = (input, options) =>
  ofType(parseDiffSync(input, options), 'file').map((file) => [file.oldPath, file.newPath]);
const paths = pathsOf(diff);

/** Whether the input is refused, or else gives just these paths. */
function isRefusedOrRight(input, expected) {
  try {
    return JSON.stringify(pathsOf(input)) === JSON.stringify(expected);
  } catch (error) {
    return error.name === 'RevstreamError';
  }
}

t.test('padding is no part of a path', async (t) => {
  t.equal(paths.length, 10);
  for (const end of [' \n', `${' '.repeat(200)}\n`, '\r\r\n']) {
    t.same(pathsOf(diff.replaceAll('\n', end)), paths, JSON.stringify(end.slice(-3)));
  }
  for (const index of headerLines) {
    const padded = lines.with(index, lines[index].replace('\n', '  \n'));
    t.same(pathsOf(padded.join('')), paths, lines[index].trim());
  }
});

t.test('a path may really end in a space', async (t) => {
  const spaced = new GitRepository();
  spaced.commit('Before', { 'a ': '1\n', 'old ': moved });
  spaced.commit('After', { 'a ': '2\n', 'old ': null, 'new ': moved });
  t.same(pathsOf(spaced.git('diff', 'HEAD~')), [
    ['a ', 'a '],
    ['old ', 'new '],
  ]);
});

t.test('stray text in a header never changes a path', async (t) => {
  const known = new Set(paths.flat());
  for (const index of headerLines) {
    const input = lines.toSpliced(index + 1, 0, 'warning: stray text\n').join('');
    t.ok(isRefusedOrRight(input, paths), `below ${lines[index].trim()}`);
    const carriedOn = pathsOf(input, { onError: 'emit' }).flat();
    t.same(
      carriedOn.filter((path) => !known.has(path)),
      [],
    );
  }
  const strayAfter = (opening) => diff.replace(`${opening}\n`, `${opening}.stray\n`);
  for (const opening of ['diff --git a/a b/a', 'diff --git a/added b/added']) {
    t.same(pathsOf(strayAfter(opening)), paths, 'the labels decide, as they do for git');
  }
  t.throws(() => pathsOf(strayAfter('rename to where')), {
    code: 'BAD_HEADER',
    message: /different paths/,
  });
});

t.test("another tool's diff may follow a git header that needs no hunk", async (t) => {
  const empty = repository.git('diff', 'HEAD~', '--', 'empty');
  for (const name of ['file', 'b/e']) {
    t.same(pathsOf(`${empty}And:\n--- ${name}\n+++ ${name}\n@@ -1 +0,0 @@\n-x\n`)[1], [name, name]);
  }
});

t.test('a file that has lost its first line is an error', async (t) => {
  for (const index of headerLines.slice(1).filter((index) => lines[index].startsWith('diff'))) {
    t.throws(
      () => pathsOf(lines.toSpliced(index, 1).join('')),
      { code: 'BAD_HEADER' },
      lines[index].trim(),
    );
  }
});

t.test('input cut at any byte gives no wrong path', async (t) => {
  const wrong = [];
  for (let length = 1; length < diff.length; length++) {
    const input = diff.slice(0, length);
    const files =
      input.match(/^d(i|$)/gm).length - Number(/\nd$/.test(input) && diff[length] !== 'i');
    if (!isRefusedOrRight(input, paths.slice(0, files))) wrong.push(input.slice(-40));
  }
  t.same(wrong, []);
});
