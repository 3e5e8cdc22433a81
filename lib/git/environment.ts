// What git is told, so that neither the user's settings nor the environment change what it prints.
import { delimiter, dirname, resolve } from 'node:path';
import { realPath } from '../system/place.js';

export type Environment = Record<string, string | undefined>;

/** Runs git plainly in the folder that is being read, and gives its output. */
export type Ask = (args: readonly string[]) => Promise<string>;

/** Git's defaults, for the settings that no flag overrides in every version. */
export const SETTINGS = [
  'attr.tree=',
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

export const ENVIRONMENT: Environment = {
  ...Object.fromEntries(UNSET_VARIABLES.map((name) => [name, undefined])),
  GIT_ATTR_NOSYSTEM: '1',
  // Git otherwise writes to a pipe once for each commit.
  GIT_FLUSH: '0',
  GIT_LITERAL_PATHSPECS: '1',
  GIT_OPTIONAL_LOCKS: '0',
  // Failures are told apart by their English text.
  LC_ALL: 'C',
};

/**
 * Until its hooks accept a push, git keeps the new objects in a folder that only the environment
 * names. They count for the repository that receives them, and for no other.
 */
export async function hookEnvironment(folder: string, ask: Ask): Promise<Environment> {
  const { GIT_OBJECT_DIRECTORY, GIT_ALTERNATE_OBJECT_DIRECTORIES, GIT_SHALLOW_FILE } = process.env;
  if (!GIT_OBJECT_DIRECTORY) return ENVIRONMENT;
  const incoming = resolve(GIT_OBJECT_DIRECTORY);
  const objects = (await ask(['rev-parse', '--git-path', 'objects'])).slice(0, -1);
  const own = realPath(resolve(realPath(folder), objects));
  const receivers = [
    dirname(incoming),
    ...(GIT_ALTERNATE_OBJECT_DIRECTORIES ?? '').split(delimiter),
  ];
  if (!receivers.some((path) => realPath(path) === own)) {
    return { ...ENVIRONMENT, GIT_ALTERNATE_OBJECT_DIRECTORIES: undefined };
  }
  return {
    ...ENVIRONMENT,
    GIT_OBJECT_DIRECTORY: incoming,
    GIT_SHALLOW_FILE: GIT_SHALLOW_FILE && resolve(GIT_SHALLOW_FILE),
  };
}
