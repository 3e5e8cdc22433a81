import { RevstreamError } from '../../streams/core/error.js';
import { collect } from '../../streams/core/node/source.js';
import { runTool, streamTool, type Tool, type ToolOptions } from '../system/tool.js';
import { type Ask, driverSettings, ENVIRONMENT, hookEnvironment, SETTINGS } from './environment.js';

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

export type GitOptions = Pick<ToolOptions, 'input' | 'signal' | 'okStatuses' | 'env'>;

export async function* streamGit(
  folder: string,
  args: readonly string[],
  options: GitOptions = {},
): AsyncGenerator<Buffer> {
  const plainly = { cwd: folder, env: ENVIRONMENT, signal: options.signal, okStatuses: [0, 1] };
  const ask: Ask = async (question) => (await runTool(GIT, question, plainly)).toString();
  try {
    const env = { ...(await hookEnvironment(folder, ask)), ...options.env };
    const drivers = args.some((arg) => READS_CONTENT.test(arg)) ? await driverSettings(ask) : [];
    yield* streamTool(GIT, [...SETTINGS, ...drivers, ...args], { ...options, cwd: folder, env });
  } catch (error) {
    throw explain(error, folder);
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
  const unknown =
    /^fatal: (?:bad revision|Invalid revision range) '?\^?(.*?)(?:\^\{commit\})?'?$/m.exec(stderr);
  const revision = (unknown ?? /^fatal: bad object ([\da-f]+)$/m.exec(stderr))?.[1];
  if (revision === undefined) return error;
  return new RevstreamError('NOT_FOUND', `there is no revision ${revision}`, { path, stderr });
}
