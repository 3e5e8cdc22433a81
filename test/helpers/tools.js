import { spawnSync } from 'node:child_process';
import { accessSync, constants, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import processOnSpawn from 'process-on-spawn';

// tap puts its loaders into each child process, and Node reads extra certificates as it starts.
// Either takes longer than most of the children's work.
processOnSpawn.removeAllListeners();
delete process.env.NODE_OPTIONS;
delete process.env.NODE_EXTRA_CA_CERTS;

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** True under `npm run test:long`. */
export const IS_LONG_RUN = process.env.LONG === 'true';

/** The full path of a program on PATH, leaving out this package's own commands. */
export function findTool(name) {
  const folders = process.env.PATH.split(delimiter).filter(
    (path) => !path.includes('node_modules'),
  );
  return folders
    .map((folder) => join(folder, name))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

const hasPerlModule = (name) => spawnSync('perl', [`-M${name}`, '-e1']).status === 0;

/**
 * Options for a test that needs real tools: programs, or Perl modules as `perl:PPI`.
 * Without one the test is skipped, unless CI=true, where that is a failure.
 */
export function needs(...tools) {
  const missing = tools.filter((tool) =>
    tool.startsWith('perl:') ? !hasPerlModule(tool.slice(5)) : !findTool(tool),
  );
  return missing.length === 0 ? {} : skipping(`not installed: ${missing.join(', ')}`);
}

export function skipping(reason) {
  if (process.env.CI === 'true') throw new Error(`a test may not be skipped in CI; ${reason}`);
  return { skip: reason };
}

const scratchFolders = [];
process.on('exit', () => {
  for (const folder of scratchFolders) rmSync(folder, { recursive: true, force: true });
});

/** A new folder outside any repository, removed when the process ends. */
export function scratch() {
  scratchFolders.push(realpathSync(mkdtempSync(join(tmpdir(), 'revstream-test-'))));
  return scratchFolders.at(-1);
}

/** The environment for a child process, without the settings that would change its output. */
export const childEnv = (extra) => ({ ...process.env, NO_COLOR: '', ...extra });

const { bin } = JSON.parse(readFileSync(join(ROOT, 'package.json')));

export const programPath = (name) => join(ROOT, bin[name]);

/** Runs node with these arguments; gives `status`, `stdout` and `stderr`. */
export function runNode(args, { env, ...options } = {}) {
  const defaults = { encoding: 'utf8', maxBuffer: 1 << 28, env: childEnv(env) };
  return spawnSync(process.execPath, args, { ...defaults, ...options });
}

/** Runs one of this package's programs. */
export const runProgram = (name, args, options) => runNode([programPath(name), ...args], options);

export const revstream = (args, options) => runProgram('revstream', args, options);

export const parseNdjson = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
