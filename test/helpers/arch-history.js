// One history with every kind of change and of name, for the tests of the storages.
import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { ARCHIVE, VERSION } from './arch.js';

export const STABLE = `${ARCHIVE}/app--stable--1.0`;
export const BRANCHLESS = `${ARCHIVE}/tool--2`;

const latin1 = (text) => Buffer.from(text, 'latin1');

/** Commits the history into ARCHIVE. Gives what `tla changes` said before each revision of VERSION. */
export function commitHistory(home) {
  const tree = home.initTree(VERSION);
  const link = (name, target) => {
    rmSync(join(tree.path, name), { force: true });
    symlinkSync(target, join(tree.path, name));
  };
  const changes = {};
  const commit = (...args) => {
    const listed = tree.tla('changes');
    changes[tree.commit(...args)] = listed;
  };

  for (const name of ['retargeted', 'to-file', 'dead-link']) link(name, 'text');
  tree.tla('add', 'retargeted', 'to-file', 'dead-link');
  tree.import('Import', {
    text: 'one\ntwo\n',
    0: 'zero\n',
    'windows.txt': latin1('caf\xe9\r\nno end'),
    'image.bin': '\0\x01',
    'to-link': 'soon a link\n',
    script: '#!/bin/sh\n',
    'old/with space/deep.txt': 'deep\n',
    'old/leaving': 'leaving\n',
    'old/staying': 'staying\n',
    'gone/file': 'gone\n',
    'private/file': 'private\n',
    'notes.patch/file': 'in a folder that is named like a patch\n',
    notes: 'notes\n',
  });

  tree.move('old', 'new').move('new/leaving', 'left');
  link('retargeted', `${'./'.repeat(80)}notes`);
  link('to-link', 'text');
  rmSync(join(tree.path, 'to-file'));
  chmodSync(join(tree.path, 'script'), 0o755);
  chmodSync(join(tree.path, 'private'), 0o700);
  tree.write({ 'to-file': 'a file now\n' }, { add: false }).write({
    text: 'one\n2\nthree\n',
    0: '',
    'windows.txt': latin1('caf\xe9s\r\nno end\r\nnor here'),
    'image.bin': '\0\x02',
    'new/with space/deep.txt': 'deeper\n',
    'notes.patch/file': 'changed\n',
    'added/a "quoted" \\ name': 'added\n',
    gone: null,
    'dead-link': null,
  });
  commit('Change in every way\n over two lines', {}, { body: 'The body.\n' });

  home.setUser('Second Author <second@example.org>');
  tree.move('text', 'held').move('left', 'text').move('held', 'left');
  tree.write({ left: 'one\n2\n3\n', 0: 'zero again\n' });
  commit('Swap two names', {}, { headers: 'Keywords: a\nKeywords: b\n' });
  commit('Seal', {}, { flags: ['--seal'] });
  tree.write({ notes: 'fixed\n' });
  commit('Fix', {}, { flags: ['--fix'] });

  const stable = home.tag(`${VERSION}--patch-1`, STABLE);
  stable.commit('Cache this', { notes: 'stable\n' });
  stable.tla('cacherev');
  stable.commit('After the cache', { notes: 'stable\nstill\n' });
  for (const version of ['1.9', '1.10']) {
    home.tla('tag', `${VERSION}--base-0`, `${ARCHIVE}/app--main--${version}`);
  }
  home.initTree(BRANCHLESS, { method: 'names' }).import('No branch', { tool: 'tool\n' });
  return changes;
}

/** The permissions and contents of all under a folder, by path. */
export function snapshot(folder, prefix = '') {
  return Object.assign(
    {},
    ...readdirSync(join(folder, prefix)).map((name) => {
      const path = join(folder, prefix, name);
      const stats = lstatSync(path);
      const mode = (stats.mode & 0o777).toString(8);
      if (stats.isSymbolicLink()) return { [prefix + name]: `-> ${readlinkSync(path)}` };
      if (stats.isFile()) return { [prefix + name]: `${mode} ${readFileSync(path, 'latin1')}` };
      return { [prefix + name]: mode, ...snapshot(folder, `${prefix}${name}/`) };
    }),
  );
}

/** A snapshot of a tree without what tla keeps for speed. */
export const withoutCaches = (files) =>
  Object.fromEntries(Object.entries(files).filter(([path]) => !/,,|pristine/.test(path)));

/** Changes in a form to compare. A commit adds its log to what `tla changes` listed before it. */
export const asLines = (changes) =>
  changes
    .filter(({ path }) => !path.includes('/patch-log/'))
    .map(({ status, directory, modification, oldPath, path }) =>
      JSON.stringify([path, status, directory, modification, oldPath]),
    )
    .sort();
