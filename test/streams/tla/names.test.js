import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import t from 'tap';
import {
  archNameKind,
  compareArchNames,
  escapePika,
  formatArchName,
  isArchName,
  parseArchName,
  unescapePika,
} from 'revstream/tla';
import { seeded } from '../../helpers/streams.js';
import { needs } from '../../helpers/tools.js';

t.test('whole and partial names split, and join again', async (t) => {
  const archive = 'a.b@c.org--x--2005';
  for (const [text, kind, parts] of [
    [archive, 'archive', { archive }],
    ['app', 'category', { category: 'app' }],
    [`${archive}/app--main`, 'branch', { archive, category: 'app', branch: 'main' }],
    ['app--1.02', 'version', { category: 'app', version: '1.02' }],
    ['a-b%--0--base-0', 'revision', { category: 'a-b%', version: '0', level: 'base-0' }],
    [
      `${archive}/a--b--1.0--versionfix-2`,
      'revision',
      { archive, category: 'a', branch: 'b', version: '1.0', level: 'versionfix-2' },
    ],
  ]) {
    t.strictSame(parseArchName(text, kind), parts);
    t.equal(archNameKind(parts), kind);
    t.equal(formatArchName(parts), text);
  }
});

t.test('a bad name is refused with its cause', async (t) => {
  t.notOk(isArchName('my_app--1'), 'unlike arch-perl, "_" is refused');
  t.ok(isArchName('my%app--1'), 'and "%" is accepted');
  for (const [text, message] of [
    ['', /a category or branch is/],
    ['app----1.0', /a category or branch is/],
    ['app--1.', /a version is/],
    ['app--1--base-1', /a level is/],
    ['app--b--1--patch-1--more', /a level is/],
    ['a+b@c/app', /an archive is named/],
    ['a@b/../../x', /a category or branch is/],
  ]) {
    t.throws(() => parseArchName(text), { code: 'BAD_NAME', message }, text);
  }
  t.throws(() => parseArchName('app--main', 'version'), /branch, not of an Arch version/);
});

t.test('the check agrees with tla on random names', needs('tla'), async (t) => {
  const any = fc.constantFrom;
  const word = any('app', 'a-b', 'a%', 'A1', 'app', 'a-', 'a_b', 'a.b', '', '%a', 'a+');
  const names = fc.tuple(
    any(
      '',
      '',
      'a@b/',
      'a_b.-@/',
      'a._b@c/',
      'a.@b/',
      'a@b..c/',
      'a@b--c--d/',
      '@b/',
      'a+@b/',
      'a@b_c/',
      'ab/',
    ),
    fc.array(word, { minLength: 1, maxLength: 2 }).map((words) => `${words.join('--')}--`),
    any('0--', '1.2.3--', '01--', '1--', '1.--', '1_a--', '1..2--'),
    any(
      'base-0',
      'base-1',
      'patch-0',
      'patch-01',
      'patch-7',
      'patch-',
      'version-1',
      'versionfix-0',
    ),
  );
  for (const name of fc.sample(names, seeded(150)).map((parts) => parts.join(''))) {
    const { status } = spawnSync('tla', ['valid-package-name', '--patch-level', name]);
    t.equal(isArchName(name, 'revision'), status === 0, name);
  }
});

t.test('names and levels sort by their numbers', async (t) => {
  for (const ordered of [
    ['base-0', 'patch-2', 'patch-10', 'version-0', 'versionfix-9', 'versionfix-10'],
    ['a', 'a--2', 'a--b', 'a--b--1', 'a--b--1--patch-9', 'a--b--1.9', 'a--b--1.10', 'a-a', 'x@y/a'],
    ['a--90071992547409920', 'a--90071992547409921'],
  ]) {
    t.strictSame(ordered.toReversed().sort(compareArchNames), ordered);
  }
});

t.test('escapes stand for bytes', async (t) => {
  const escaped = String.raw`a\(sp)\(tab)\(nl)\(cr)\(np)\\\"\(U+1)\(U+C3)\(U+A9)(~`;
  t.equal(escapePika('a \t\n\r\f\\"\x01é(~'), escaped);
  t.equal(unescapePika(escaped), 'a \t\n\r\f\\"\x01é(~');
  t.equal(unescapePika(String.raw`caf\(U+e9)`), 'café', 'Windows-1252 where it is not UTF-8');
  t.equal(unescapePika(String.raw`\(U+C1)`, 'koi8-r'), 'а');
  for (const bad of ['\\(U+65E5)', '\\(space)', 'a\\', '\\n', '\\(sp']) {
    t.throws(() => unescapePika(bad), { code: 'BAD_ESCAPE' }, bad);
  }
  const roundTrip = fc.property(
    fc.string({ unit: 'binary' }),
    (text) => unescapePika(escapePika(text)) === text,
  );
  t.doesNotThrow(() => fc.assert(roundTrip, seeded(500)));
});
