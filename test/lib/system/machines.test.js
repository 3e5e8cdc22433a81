// What differs between machines: how programs are found, and Windows's renames.
import fs, {
  chmodSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { delimiter, join } from 'node:path';
import { readGitLog } from 'revstream';
import t from 'tap';
import { putInPlace } from '../../../dist/lib/system/files.js';
import { findProgram } from '../../../dist/lib/system/find-program.js';
import { setEnvironment } from '../../helpers/environment.js';
import { GitRepository } from '../../helpers/git.js';
import { findTool, needs, scratch } from '../../helpers/tools.js';

function writeProgram(folder, name) {
  const path = join(folder, name);
  writeFileSync(path, '#!/bin/sh\nexit 9\n', { mode: 0o755 });
  return path;
}

const pretendWindows = (t) => t.intercept(process, 'platform', { value: 'win32' });

t.test("a repository's own git is not run, whatever PATH holds", needs('git'), async (t) => {
  const repository = new GitRepository();
  repository.commit('First');
  writeProgram(repository.path, 'git');
  const PATH = process.env.PATH;
  setEnvironment(t, { PATH: ['.', '', PATH].join(delimiter) });
  t.match(await readGitLog(repository.path).toArray(), [{ summary: 'First' }]);
  process.env.PATH = '.';
  await t.rejects(readGitLog(repository.path).toArray(), { code: 'TOOL_MISSING' });
});

t.test(
  'the first file on PATH that can be run, also after it has moved',
  needs('sh'),
  async (t) => {
    const folders = Array.from({ length: 4 }, scratch);
    mkdirSync(join(folders[0], 'tool'));
    chmodSync(writeProgram(folders[1], 'tool'), 0o644);
    symlinkSync(findTool('sh'), join(folders[2], 'tool'));
    const last = writeProgram(folders[3], 'tool');
    setEnvironment(t, { PATH: folders.join(delimiter) });
    t.equal(findProgram('tool'), join(folders[2], 'tool'));
    rmSync(join(folders[2], 'tool'));
    t.equal(findProgram('tool'), last);
    t.equal(findProgram('bin/tool'), join(process.cwd(), 'bin/tool'), 'a path starts from here');
  },
);

t.test('on Windows, by the endings of PATHEXT, and not in the current folder', async (t) => {
  const [here, folder, before] = [scratch(), scratch(), process.cwd()];
  for (const name of ['git.cmd', 'vim.cmd']) writeProgram(here, name);
  for (const name of ['git', 'git.cmd', 'git.exe']) writeProgram(folder, name);
  process.chdir(here);
  t.teardown(() => process.chdir(before));
  setEnvironment(t, { PATH: `${delimiter}"${folder}"`, PATHEXT: '.EXE;.CMD' });
  pretendWindows(t);
  t.equal(findProgram('git'), join(folder, 'git.exe'));
  t.equal(findProgram('git.cmd'), join(folder, 'git.cmd'));
  t.equal(findProgram('vim'), undefined);
});

/** Puts a file in place while the first renames fail with these codes. */
function renameAgainst(codes) {
  const [from, to] = ['new', 'old'].map((name) => join(scratch(), name));
  writeFileSync(from, 'new');
  writeFileSync(to, 'old');
  const { renameSync } = fs;
  const outcome = { tries: 0 };
  fs.renameSync = (...paths) => {
    const code = codes[outcome.tries++];
    if (code) throw Object.assign(new Error(code), { code });
    renameSync(...paths);
  };
  syncBuiltinESMExports();
  try {
    putInPlace(from, to);
  } catch ({ code }) {
    outcome.code = code;
  }
  fs.renameSync = renameSync;
  syncBuiltinESMExports();
  return { ...outcome, content: readFileSync(to, 'utf8') };
}

t.test('a rename is tried again only on Windows, and only while the file is held', async (t) => {
  t.same(renameAgainst(['EPERM']), { tries: 1, code: 'EPERM', content: 'old' });
  pretendWindows(t);
  t.same(renameAgainst(['EPERM', 'EBUSY', 'EACCES']), { tries: 4, content: 'new' });
  t.same(renameAgainst(['EBUSY', 'ENOSPC']), { tries: 2, code: 'ENOSPC', content: 'old' });
  t.same(renameAgainst(Array(99).fill('EBUSY')), { tries: 8, code: 'EBUSY', content: 'old' });
});
