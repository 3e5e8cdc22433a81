import { basename, dirname, resolve } from 'node:path';
import { type OptionKinds, PARSE_OPTIONS } from '../../streams/core/arguments.js';
import { RevstreamError } from '../../streams/core/error.js';
import { PATTERN_OPTIONS } from '../../streams/core/file-choice.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import type { ProblemEvent } from '../../streams/core/problem.js';
import { listOf } from '../etl/job-settings.js';
import type { ReadLogOptions } from '../etl/read-log.js';

/** Those of `readLog`'s options that a load takes too. */
const READ_OPTIONS = {
  ...PARSE_OPTIONS,
  ...PATTERN_OPTIONS,
  paths: 'strings',
  revision: 'string',
  sinceRevision: 'string',
  since: 'other',
  until: 'other',
  maxCount: 'other',
  all: 'other',
  firstParent: 'other',
  noMerges: 'other',
  mailmap: 'other',
  jobs: 'other',
  system: 'other',
  timezone: 'string',
  pretty: 'string',
  oneline: 'other',
  maxRecordLength: 'other',
} as const;

export interface LoadLogOptions extends Pick<ReadLogOptions, keyof typeof READ_OPTIONS> {
  /** What the column `repository` holds; by default the source's base name without `.git`. */
  name?: string | undefined;
  /** Hears of notices and, under `onError: 'emit'`, of damaged records, with the source's path. */
  onNotice?: ((event: NoticeEvent | ProblemEvent, source: string) => void) | undefined;
  /** Called now and then with the number of revisions that have been read of a source. */
  onProgress?: ((revisions: number, source: string) => void) | undefined;
}

export const LOAD_OPTIONS: OptionKinds<LoadLogOptions> = {
  ...READ_OPTIONS,
  name: 'string',
  onNotice: 'function',
  onProgress: 'function',
};

/** Leaves out all others, such as `rows`, which would change what the readers give. */
export function readOptionsOf(options: LoadLogOptions): ReadLogOptions {
  return Object.fromEntries(Object.entries(options).filter(([name]) => name in READ_OPTIONS));
}

/** Databases hold this text: an option that is not set must add nothing to it. */
export function settingsOf(options: LoadLogOptions): string {
  const { revision, sinceRevision, since, until, maxCount, timezone, encoding, pretty } = options;
  const values = { revision, sinceRevision, since, until, maxCount, timezone, encoding, pretty };
  const flags = (['all', 'firstParent', 'noMerges', 'mailmap'] as const).filter(
    (flag) => options[flag],
  );
  return JSON.stringify({
    ...values,
    ...Object.fromEntries(flags.map((flag) => [flag, true])),
    paths: listOf(options.paths),
    include: listOf(options.include),
    exclude: listOf(options.exclude),
  });
}

/** The name under which each source is loaded. */
export function namesOf(paths: readonly string[], { name }: LoadLogOptions): string[] {
  const refuse = (reason: string): RevstreamError => new RevstreamError('BAD_OPTION', reason);
  if (paths.length === 0) throw refuse('there is no source to load');
  if (name !== undefined && paths.length > 1) throw refuse('--name goes with a single source');
  if (name === '' || name?.includes('\0')) throw refuse('--name must be text with no NUL');
  const names = paths.map((path) => name ?? baseNameOf(resolve(path)));
  const shared = names.find((each, index) => names.indexOf(each) !== index);
  if (shared === undefined) return names;
  throw refuse(`two sources are called "${shared}": load each on its own, with --name`);
}

const baseNameOf = (path: string): string =>
  basename(path).replace(/\.git$/, '') || basename(dirname(path));
