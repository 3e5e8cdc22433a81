import { resolve } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import { collect } from '../../streams/core/node/source.js';
import { runTool, streamTool, type Tool, type ToolOptions } from '../system/tool.js';
import { withoutDrivers } from './drivers.js';
import { type Ask, ENVIRONMENT, hookEnvironment, SETTINGS } from './environment.js';
import { isBareRepository, isInNamedRepository } from './root.js';

const GIT: Tool = { command: 'git', installHint: 'install it to read git repositories' };

/** How every diff is made: git's defaults, spelled out. */
export const DIFF_FLAGS = [
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--find-renames',
  '-l1000',
  '-O/dev/null',
  '--diff-algorithm=myers',
  '--indent-heuristic',
  '--inter-hunk-context=0',
  '--ignore-submodules=dirty',
  '--submodule=short',
  '--src-prefix=a/',
  '--dst-prefix=b/',
  '--full-index',
];

/** The flags that make git look into files, where a diff driver has a say. */
const READS_CONTENT = /^(-p$|-U\d|--(patch|unified|numstat|cc)\b)/;

/** For a bare repository that was named. Unlike `--git-dir`, it keeps git's check of the owner. */
const ALLOW_BARE = ['-c', 'safe.bareRepository=all'];

export type GitOptions = Pick<ToolOptions, 'input' | 'signal' | 'okStatuses' | 'env'>;

export async function* streamGit(
  folder: string,
  args: readonly string[],
  options: GitOptions = {},
): AsyncGenerator<Buffer> {
  const access = isBareRepository(folder) || isInNamedRepository(folder) ? ALLOW_BARE : [];
  const plainly = { cwd: folder, env: ENVIRONMENT, signal: options.signal, okStatuses: [0, 1] };
  const ask: Ask = async (question) =>
    (await runTool(GIT, [...access, ...question], plainly)).toString();
  try {
    const env = { ...(await hookEnvironment(folder, ask)), ...options.env };
    const run = (flags: string[]): AsyncGenerator<Buffer> =>
      streamTool(GIT, [...access, ...SETTINGS, ...flags, ...args], {
        ...options,
        cwd: folder,
        env,
      });
    const readsContent = args.some((arg) => READS_CONTENT.test(arg));
    yield* readsContent ? withoutDrivers(resolve(folder), ask, run) : run([]);
  } catch (error) {
    throw explain(error, folder);
  }
}

/** Fails if the user's settings forbid this bare repository, which a search upwards has found. */
export async function checkFoundRepository(root: string): Promise<void> {
  if (!isBareRepository(root) || isInNamedRepository(root)) return;
  try {
    await runTool(GIT, ['rev-parse', '--git-dir'], { cwd: root, env: ENVIRONMENT });
  } catch (error) {
    throw explain(error, root);
  }
}

export async function runGit(
  folder: string,
  args: readonly string[],
  options?: GitOptions,
): Promise<Buffer> {
  return Buffer.concat(await collect(streamGit(folder, args, options)));
}

/** Gives the failures that a caller can act on their own codes. */
function explain(error: unknown, path: string): unknown {
  if (!(error instanceof RevstreamError) || error.stderr === undefined) return error;
  const { stderr } = error;
  if (/^fatal: not a git repository/m.test(stderr)) {
    return new RevstreamError('NOT_A_TREE', 'this is not in a git repository', { path, stderr });
  }
  if (/^fatal: cannot use bare repository/m.test(stderr)) {
    const reason =
      'safe.bareRepository allows a bare repository only if it is named: ' +
      'give its own folder, or set GIT_DIR';
    return new RevstreamError('TOOL_FAILED', reason, { path, stderr });
  }
  const unknown =
    /^fatal: (?:bad revision|Invalid revision range) '?\^?(.*?)(?:\^\{commit\})?'?$/m.exec(stderr);
  const revision = (unknown ?? /^fatal: bad object ([\da-f]+)$/m.exec(stderr))?.[1];
  if (revision === undefined) return error;
  return new RevstreamError('NOT_FOUND', `there is no revision ${revision}`, { path, stderr });
}
