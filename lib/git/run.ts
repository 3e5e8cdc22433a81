// Runs git so that neither the user's settings nor the environment change what it prints.
import { RevstreamError } from '../../streams/core/error.js';
import { collect } from '../../streams/core/source.js';
import { streamTool, type Tool, type ToolOptions } from '../system/tool.js';

const GIT: Tool = { command: 'git', installHint: 'install it to read git repositories' };

/** Git's defaults, for the settings that no flag overrides in every version. */
const SETTINGS = [
  'core.attributesFile=/dev/null',
  'core.bigFileThreshold=512m',
  'core.quotePath=true',
  'core.useReplaceRefs=true',
  'diff.default.binary=auto',
  'diff.relative=false',
  'diff.suppressBlankEmpty=false',
  'log.diffMerges=separate',
  'log.follow=false',
  'log.showRoot=true',
].flatMap((setting) => ['-c', setting]);

/** These name another repository, as they do inside a hook, or change how flags are read. */
const UNSET_VARIABLES = [
  'GIT_ATTR_SOURCE',
  'GIT_COMMON_DIR',
  'GIT_DIFF_OPTS',
  'GIT_DIR',
  'GIT_GLOB_PATHSPECS',
  'GIT_GRAFT_FILE',
  'GIT_ICASE_PATHSPECS',
  'GIT_INDEX_FILE',
  'GIT_NAMESPACE',
  'GIT_NOGLOB_PATHSPECS',
  'GIT_NO_REPLACE_OBJECTS',
  'GIT_OBJECT_DIRECTORY',
  'GIT_REPLACE_REF_BASE',
  'GIT_SHALLOW_FILE',
  'GIT_WORK_TREE',
];

const ENVIRONMENT = {
  ...Object.fromEntries(UNSET_VARIABLES.map((name) => [name, undefined])),
  GIT_ATTR_NOSYSTEM: '1',
  // Git otherwise writes to a pipe once for each commit.
  GIT_FLUSH: '0',
  GIT_LITERAL_PATHSPECS: '1',
  GIT_OPTIONAL_LOCKS: '0',
  // Failures are told apart by their English text.
  LC_ALL: 'C',
};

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

export type GitOptions = Pick<ToolOptions, 'input' | 'signal' | 'okStatuses'>;

export async function* streamGit(
  folder: string,
  args: readonly string[],
  options: GitOptions = {},
): AsyncGenerator<Buffer> {
  try {
    yield* streamTool(GIT, [...SETTINGS, ...args], { ...options, cwd: folder, env: ENVIRONMENT });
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
  const unknown = /^fatal: (?:bad revision|Invalid revision range) '?\^?(.*?)'?$/m.exec(stderr);
  const revision = (unknown ?? /^fatal: bad object ([\da-f]+)$/m.exec(stderr))?.[1];
  if (revision === undefined) return error;
  return new RevstreamError('NOT_FOUND', `there is no revision ${revision}`, { path, stderr });
}
