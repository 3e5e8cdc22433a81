// What annotating and counting owners both start with: the chosen files, with their lines traced.
import { type OptionKinds, STAGE_OPTIONS } from '../../streams/core/arguments.js';
import { RevstreamError } from '../../streams/core/error.js';
import { PATTERN_OPTIONS, type PatternOptions } from '../../streams/core/file-choice.js';
import { checkEncoding } from '../../streams/core/input/encoding.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import { AnnotatedFiles } from '../../streams/history/annotate/annotated-files.js';
import { ALL_LINES, parseLineSpans } from '../../streams/history/annotate/line-spans.js';
import { skipNotice } from '../../streams/history/annotate/notices.js';
import { FileSelection } from '../../streams/history/annotate/selection.js';
import { count } from '../../streams/core/strings.js';
import { checkRequest, findRepository, type SystemOptions } from '../repository/find.js';
import type { AnnotateOptions } from '../repository/repository.js';
import { checkPath } from '../system/files.js';

export interface AnnotatePathOptions extends AnnotateOptions, PatternOptions, SystemOptions {
  /** Only these lines of each file, such as `40,60` or `40,+21`, as for `git blame -L`. */
  lines?: string | readonly string[] | undefined;
}

export const ANNOTATE_OPTIONS: OptionKinds<AnnotatePathOptions> = {
  ...STAGE_OPTIONS,
  ...PATTERN_OPTIONS,
  revision: 'string',
  lines: 'stringOrStrings',
  cache: 'string',
  encoding: 'other',
  onProgress: 'function',
  archives: 'strings',
  noContinuation: 'other',
  oneVersion: 'other',
  firstParent: 'other',
  ignoreWhitespace: 'other',
  ignoreRev: 'stringOrStrings',
  ignoreRevsFile: 'stringOrStrings',
  findMoves: 'other',
  findCopies: 'other',
  noMailmap: 'other',
  mailmap: 'other',
  system: 'other',
};

/** What only the package's own callers may set. */
export interface TraceSettings {
  /** Hears at once of a notice that the result will hold too, since the work may be long. */
  onNotice?: (notice: NoticeEvent) => void;
  forOwners?: boolean;
  /** Leaves out the files that nobody wrote. */
  writtenOnly?: boolean;
}

/** Checks a public function's arguments as far as can be done at once, and gives the paths. */
export function checkPaths(paths: unknown, options: AnnotatePathOptions): string[] {
  checkRequest(options);
  checkEncoding(options.encoding);
  parseLineSpans(options.lines);
  if (!Array.isArray(paths)) return [checkPath('the path', paths)];
  return paths.map((path) => checkPath('each path', path));
}

export async function tracePaths(
  paths: readonly string[],
  options: AnnotatePathOptions,
  { onNotice: tell, forOwners = false, writtenOnly }: TraceSettings = {},
): Promise<AnnotatedFiles> {
  const [encoding, spans] = [checkEncoding(options.encoding), parseLineSpans(options.lines)];
  const [first] = paths;
  if (first === undefined) throw new RevstreamError('BAD_OPTION', 'the list of paths is empty');
  const repository = await findRepository(first, 'annotate', options);
  const pathsByScope = new Map([[repository.scope, first]]);
  for (const path of paths.slice(1)) {
    const { root, scope } = await findRepository(path, 'annotate', options);
    pathsByScope.set(scope, path);
    if (root === repository.root) continue;
    const reason = `this is in another repository than ${first}; ask about one at a time`;
    throw new RevstreamError('BAD_OPTION', reason, { path });
  }

  const selection = new FileSelection([...pathsByScope.keys()], { ...options, writtenOnly });
  const annotated = new AnnotatedFiles(selection, encoding, spans);
  const onNotice = (notice: NoticeEvent): void => {
    annotated.notices.push(notice);
    tell?.(notice);
  };
  await repository.annotate({ ...options, encoding, annotated, forOwners, onNotice });

  const unmatched = [...pathsByScope].filter(([scope]) => !selection.hasMatched(scope));
  if (unmatched.length === pathsByScope.size) {
    throw new RevstreamError('NOT_FOUND', absenceOf(first), { path: first });
  }
  for (const [scope, path] of unmatched) onNotice(skipNotice(`${path}: ${absenceOf(path)}`, scope));
  for (const warning of selection.patternWarnings()) onNotice(skipNotice(warning));
  checkSpans(annotated, paths);
  return annotated;
}

function absenceOf(path: string): string {
  const advice = /[*?[]/.test(path) ? '; a path is literal, so give a pattern to --include' : '';
  return `there is no file under version control here${advice}`;
}

/** As for git, it is an error if a range starts past the end. Of several files, one must reach it. */
function checkSpans({ files, spans }: AnnotatedFiles, [path]: readonly string[]): void {
  const longest = files.reduce((most, { lineCount }) => Math.max(most, lineCount), 0);
  if (spans === ALL_LINES || files.length === 0 || spans.every(({ start }) => start < longest))
    return;
  const which = files.length > 1 ? 'the longest file' : 'the file';
  throw new RevstreamError('NOT_FOUND', `${which} has only ${count(longest, 'line')}`, { path });
}
