// ArchTree's annotate: one file's lines, and the revisions of its history that wrote them.
import { join } from 'node:path';
import type { OptionKinds } from '../../../streams/core/arguments.js';
import { quote, RevstreamError } from '../../../streams/core/error.js';
import { AnnotatedFiles } from '../../../streams/history/annotate/annotated-files.js';
import { FileSelection } from '../../../streams/history/annotate/selection.js';
import {
  annotationsOf,
  isUnplaced,
  type TracedFile,
} from '../../../streams/history/annotate/traced-file.js';
import type { AnnotationEvent } from '../../../streams/history/events.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import { unheard } from '../../arch/archive/notices.js';
import type { FinderOptions } from '../../arch/archive/revision-finder.js';
import { prepareArch } from '../../arch/tree/annotate/prepare.js';
import { treeHistory } from '../../arch/tree/history.js';
import { kindAt } from '../../system/place.js';
import type { FileHighlighter } from '../highlight/file-highlighter.js';
import {
  type ArchHistoryDesc,
  type ArchHistoryOptions,
  type Collecting,
  collectThrough,
  describeHistory,
  HISTORY_OPTIONS,
} from './history-lists.js';

export interface ArchAnnotateOptions<Result = ArchHistoryDesc>
  extends ArchHistoryOptions, Collecting<[desc: ArchHistoryDesc, log: RevisionEvent], Result> {
  /** Only these lines, counted from 1: numbers, or ranges such as `1-5,9,40-`. */
  linenums?: string | Iterable<number> | undefined;
  /** Only the lines that match. */
  matchRe?: RegExp | string | undefined;
  /** Gives the lines as HTML. True uses `FileHighlighter.instance()`. */
  highlight?: boolean | FileHighlighter | undefined;
  /** Lists the whole history of the file, not only the revisions that wrote its lines. */
  fullHistory?: boolean | undefined;
  /** Called, and awaited, before a changeset is read, with the file's path in that revision. */
  prefetchCallback?: ((revision: string, path: string) => unknown) | undefined;
}

export const ANNOTATE_OPTIONS: OptionKinds<ArchAnnotateOptions> = {
  ...HISTORY_OPTIONS,
  linenums: 'other',
  matchRe: 'other',
  highlight: 'other',
  fullHistory: 'other',
  prefetchCallback: 'function',
};

/** The first four arrays have one item for each line. */
export interface ArchAnnotation<Result = ArchHistoryDesc> {
  /** Without their line ends. */
  lines: string[];
  lineNumbers: number[];
  /** Indexes into `revisionDescs`; null for a line without a revision. */
  lineRevisionDescIndexes: (number | null)[];
  uncommitted: boolean[];
  /** Newest first. */
  revisionDescs: Result[];
}

type LineFilter = (line: AnnotationEvent) => boolean;

export async function annotateTreeFile<Result>(
  root: string,
  path: string,
  options: ArchAnnotateOptions<Result> & FinderOptions,
): Promise<ArchAnnotation<Result>> {
  const { encoding, fullHistory, highlight, prefetchCallback, onNotice } = options;
  const isWanted = lineFilterOf(options);
  if (kindAt(join(root, path)) === 'folder') {
    throw new RevstreamError('BAD_OPTION', 'this is a folder; use streamAnnotations', {
      path: path || root,
    });
  }
  const annotated = new AnnotatedFiles(new FileSelection([path]), encoding);
  const traceHistory = await prepareArch(root, annotated, options);
  const [file] = annotated.files;
  if (!file) {
    throw annotated.selection.leftOut.size === 0
      ? new RevstreamError('NOT_FOUND', 'there is no such file', { path })
      : new RevstreamError('BINARY_INPUT', 'a binary file has no lines to annotate', { path });
  }
  const working = annotationsOf(file, encoding);
  const wanted = working.map(isWanted);
  leaveOutUnwanted(file, working, wanted);
  const { results, lastRevision } = await collectHistory(root, file.committedPath, options);
  await traceHistory({ lastRevision, onChangeset: prefetchCallback });

  const lines = annotationsOf(file, encoding).filter((_, index) => wanted[index]);
  if (lines.some(isUnplaced)) onNotice?.(annotated.cutNotice());
  const writers = new Set(lines.map(({ revision }) => revision?.id));
  const listed = results.filter(({ id }) => fullHistory || writers.has(id));
  const indexes = new Map<string | undefined, number>(listed.map(({ id }, index) => [id, index]));
  const texts = working.map(({ text }) => text);
  const shown = highlight ? await highlighted(path, texts, highlight) : texts;
  return {
    lines: shown.filter((_, index) => wanted[index]),
    lineNumbers: lines.map(({ line }) => line),
    lineRevisionDescIndexes: lines.map(({ revision }) => indexes.get(revision?.id) ?? null),
    uncommitted: lines.map(({ uncommitted = false }) => uncommitted),
    revisionDescs: listed.map(({ result }) => result),
  };
}

/** What the callback makes of the file's history, and the revision at which it stopped, if it did. */
async function collectHistory<Result>(
  root: string,
  path: string | undefined,
  options: ArchAnnotateOptions<Result> & FinderOptions,
): Promise<{ results: { id: string; result: Result }[]; lastRevision: string | undefined }> {
  const { callback = (desc) => desc as Result, signal } = options;
  let lastRevision: string | undefined;
  const history =
    path === undefined ? [] : treeHistory(root, path, { ...options, onNotice: unheard });
  const results = await collectThrough(
    history,
    (log): [ArchHistoryDesc, RevisionEvent] => [describeHistory(log), log],
    {
      signal,
      callback(desc, log, stop) {
        const result = callback(desc, log, () => {
          lastRevision = log.id;
          stop();
        });
        return result === undefined ? undefined : { id: log.id, result };
      },
    },
  );
  return { results, lastRevision };
}

/** Settles those lines at once, so that no changeset is read for their sake. */
function leaveOutUnwanted(
  { trace, edits }: TracedFile,
  working: AnnotationEvent[],
  wanted: boolean[],
): void {
  const committed = working.filter(({ uncommitted }) => !uncommitted);
  let [index, nextEdit] = [0, 0];
  for (const { line } of committed) {
    for (let edit = edits[nextEdit]; edit?.start === index; edit = edits[++nextEdit])
      index += edit.removedCount;
    if (!wanted[line - 1]) trace.replace(index, 1, 1, null);
    index++;
  }
}

function lineFilterOf({
  linenums,
  matchRe,
}: Pick<ArchAnnotateOptions, 'linenums' | 'matchRe'>): LineFilter {
  const hasNumber = linenums === undefined ? undefined : numberFilterOf(linenums);
  const pattern = matchRe === undefined ? undefined : patternOf(matchRe);
  // Unlike test, search does not carry a global pattern's position from line to line.
  return ({ line, text }) => (hasNumber?.(line) ?? true) && (!pattern || text.search(pattern) >= 0);
}

function numberFilterOf(linenums: string | Iterable<number>): (line: number) => boolean {
  if (typeof linenums !== 'string') {
    const numbers = new Set(Symbol.iterator in Object(linenums) ? linenums : [NaN]);
    if ([...numbers].every(Number.isInteger)) return (line) => numbers.has(line);
    throw new RevstreamError('BAD_OPTION', 'linenums must be a string, or a list of whole numbers');
  }
  const ranges = (linenums.trim() === '' ? [] : linenums.split(',')).map((range) => {
    const [, first, last = first] = /^(?=.*\d)(\d*)(?:(?:-|\.\.)(\d*))?$/.exec(range.trim()) ?? [];
    if (first !== undefined) return { first: Number(first), last: last ? Number(last) : Infinity };
    throw new RevstreamError(
      'BAD_OPTION',
      `linenums must be like 1-5,9,40-, not ${quote(linenums)}`,
    );
  });
  return (line) => ranges.some(({ first, last }) => line >= first && line <= last);
}

function patternOf(source: RegExp | string): RegExp {
  try {
    return new RegExp(source);
  } catch (cause) {
    throw new RevstreamError(
      'BAD_OPTION',
      `matchRe is no regular expression: ${quote(String(source))}`,
      { cause },
    );
  }
}

/** The whole file is highlighted, since a line's markup depends on those above it. */
async function highlighted(
  path: string,
  lines: string[],
  choice: true | FileHighlighter,
): Promise<string[]> {
  const highlighter =
    choice === true
      ? (await import('../highlight/file-highlighter.js')).FileHighlighter.instance()
      : choice;
  const html = await highlighter.highlight(path, lines.map((line) => `${line}\n`).join(''));
  return html.split('\n', lines.length);
}
