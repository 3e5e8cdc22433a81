// What tla prints while it applies a changeset, and abrowse's list of kinds.
import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import {
  compareArchNames,
  formatChange,
  isArchName,
  parseArchLogSync,
  parseBrowseSync,
  parseChangesSync,
} from 'revstream';
import t from 'tap';
import { ARCHIVE, ArchHome, VERSION } from '../../helpers/arch.js';
import { childEnv, needs } from '../../helpers/tools.js';

const BRANCH = `${ARCHIVE}/app--b--1`;

t.test('real tla', needs('tla'), async (t) => {
  const home = new ArchHome();
  home.makeArchive();
  const main = home.initTree();
  for (const name of ['link', 'to-file']) symlinkSync('f', join(main.path, name));
  main.tla('add', 'link', 'to-file');
  main.import('Import', { f: 'f\n', lost: 'lost\n', 'old name': 'x\n', 'd/f': '', 'e/f': '' });
  const branch = home.tag(VERSION, BRANCH);
  for (const name of ['link', 'to-file']) rmSync(join(branch.path, name));
  symlinkSync('lost', join(branch.path, 'link'));
  for (const name of ['d', 'e', 'lost']) chmodSync(join(branch.path, name), 0o700);
  branch.write({ 'to-file': 'file\n' }, { add: false }).move('old name', 'new name');
  branch.commit('Theirs', { lost: 'edited\n', both: 'theirs\n' });
  main.commit('Ours', { lost: null, 'old name': null, e: null, both: 'ours\n' });
  main.commit('More');
  main.commit('Yet more');
  main.commit('The last');
  main.tla('cacherev', `${VERSION}--patch-1`);

  const { stdout } = spawnSync('tla', ['replay', `${BRANCH}--patch-1`], {
    cwd: main.path,
    env: childEnv(home.env),
  });
  const changes = parseChangesSync(stdout).filter(({ path }) => !/arch/.test(path));
  const missing = { conflict: true, missing: true };
  const modified = (path, rest) => ({
    type: 'change',
    path,
    status: 'modified',
    directory: false,
    ...rest,
  });
  t.same(
    changes.toSorted((a, b) => a.path.localeCompare(b.path)),
    [
      { type: 'change', path: 'both', status: 'added', directory: false, conflict: true },
      modified('d', { directory: true, modification: 'permissions' }),
      modified('e', { directory: true, modification: 'permissions', ...missing }),
      modified('link', { modification: 'symlink-target' }),
      modified('lost', { modification: 'text', ...missing }),
      modified('lost', { modification: 'permissions', ...missing }),
      {
        type: 'change',
        path: 'new name',
        oldPath: 'old name',
        status: 'renamed',
        directory: false,
        ...missing,
      },
      modified('to-file'),
    ],
  );
  t.same(parseChangesSync(changes.map(formatChange).join('\n')), changes);

  for (const flags of [['-k'], ['-k', '-C'], ['-k', '-f']]) {
    const events = parseBrowseSync(home.tla('abrowse', ...flags, ARCHIVE));
    t.same(
      events.map(({ id, kind, continuationOf }) => [id, kind, continuationOf].filter(Boolean)),
      [
        [BRANCH],
        [`${BRANCH}--base-0`, 'tag', `${VERSION}--base-0`],
        [`${BRANCH}--patch-1`, 'changeset'],
        [VERSION],
        [`${VERSION}--base-0`, 'import'],
        ...[1, 2, 3, 4].map((number) => [`${VERSION}--patch-${number}`, 'changeset']),
      ],
      flags.join(' '),
    );
  }
});

t.test('each code of a conflict is a change, and is written back', async (t) => {
  const lines = ['CA/ a', 'C=> a\tb', 'C/> a\tb', 'C-> a', 'C-- a', 'Cch a', '?r/ a\n     => b'];
  const changes = parseChangesSync(lines.join('\n'));
  t.same(changes.map(formatChange), lines);
  t.ok(changes.every(({ conflict }) => conflict));
  t.match(parseChangesSync('cl  ChangeLog\n'), [{ path: 'ChangeLog', modification: 'text' }]);
});

t.test("baz's versions are names, in the order of their numbers", async (t) => {
  const names = ['1.9', '1.42', '1.42-2', '1.42-10', '1.42.1', '2:1.0~rc1+b'].map(
    (number) => `a--b--${number}`,
  );
  t.same(names.toReversed().sort(compareArchNames), names);
  t.notOk(['a--1-', 'a--1/2', 'a--1 2'].some((name) => isArchName(name)));
});

t.test('the zone is read from a date in any language', async (t) => {
  for (const [local, utc, zone] of [
    ['Di Aug 16 12:00:00 CEST 2005', '2005-08-16 10:00:00', '+02:00'],
    ['mar. août 16 12:00:00 CEST 2005', '2005-08-16 10:00:00', '+02:00'],
    ['木  9月  1 05:00:00 JST 2005', '2005-08-31 20:00:00', '+09:00'],
    ['sáb dic 31 22:30:00 VET 2005', '2006-01-01 03:00:00', '-04:30'],
    ['Di Aug 20 12:00:00 CEST 2005', '2005-08-16 10:00:00', undefined],
  ]) {
    const log = `Revision: a--1--base-0\nArchive: a@b\nDate: ${local}\nStandard-date: ${utc} GMT\n\n`;
    t.equal(parseArchLogSync(log)[0].timezone, zone, local);
  }
});
