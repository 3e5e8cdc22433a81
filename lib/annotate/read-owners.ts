import { checkOptions, type OptionKinds } from '../../streams/core/arguments.js';
import { RevstreamError } from '../../streams/core/error.js';
import { eventSource, type Source } from '../../streams/core/node/source.js';
import { choiceOption, countOption } from '../../streams/core/options.js';
import type { AuthorsEvent, NoticeEvent } from '../../streams/history/events.js';
import type { AuthorChoice } from '../../streams/history/owners/credits.js';
import {
  eventsOf,
  type OwnersReport,
  reportOwners,
  type ReportSettings,
} from '../../streams/history/owners/report.js';
import {
  ANNOTATE_OPTIONS,
  type AnnotatePathOptions,
  checkPaths,
  type TraceSettings,
  tracePaths,
} from './trace-paths.js';

export interface ReadOwnersOptions extends AnnotatePathOptions, AuthorChoice {
  /** What gets an event beside the total; `folder` by default. */
  by?: 'folder' | 'file' | 'total' | undefined;
  /** How many levels of folders below each path get one; 1 by default. */
  depth?: number | undefined;
  /** Counts lock files, LFS pointers, and files that are generated, vendored or marked binary. */
  includeGenerated?: boolean | undefined;
}

const OPTIONS: OptionKinds<ReadOwnersOptions> = {
  ...ANNOTATE_OPTIONS,
  by: 'other',
  depth: 'other',
  excludeAuthor: 'stringOrStrings',
  includeBots: 'other',
  includeGenerated: 'other',
};

/** Whose the lines are: notices, then an event for each folder or file, and last the total. */
export function readOwners(
  paths: string | readonly string[] = '.',
  options: ReadOwnersOptions = {},
): Source<AuthorsEvent | NoticeEvent> {
  options = checkOptions('readOwners', options, OPTIONS);
  const checked = checkPaths(paths, options);
  settingsOf(options);
  return eventSource(async function* (signal) {
    yield eventsOf(await ownersOf(checked, { ...options, signal }));
  }, options);
}

export async function ownersOf(
  paths: readonly string[],
  options: ReadOwnersOptions,
  hooks: Pick<TraceSettings, 'onNotice'> = {},
): Promise<OwnersReport> {
  const settings = settingsOf(options);
  const writtenOnly = !options.includeGenerated;
  return reportOwners(
    await tracePaths(paths, options, { ...hooks, forOwners: true, writtenOnly }),
    settings,
  );
}

function settingsOf({ by, depth, excludeAuthor, includeBots }: ReadOwnersOptions): ReportSettings {
  if ([excludeAuthor].flat().includes('')) {
    throw new RevstreamError('BAD_OPTION', 'excludeAuthor is empty, and would match everyone');
  }
  return {
    by: choiceOption('by', by, ['folder', 'file', 'total']),
    depth: countOption('depth', depth, 1, 0),
    excludeAuthor,
    includeBots,
  };
}
