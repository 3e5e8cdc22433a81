// How a git log marks the start of a record. Its first record settles that for the whole log.

export interface GitLogForm {
  kind: 'commit' | 'oneline' | 'mail';
  /** Whether `--oneline` records hold decorations and parents, which a subject could imitate. */
  isDecorated?: boolean;
  hasParents?: boolean;
}

/** What the first line of a record tells. */
export interface RecordStart {
  id: string;
  parents?: string[];
  diffParent?: string;
  refs?: string[];
  /** `--oneline` only. */
  subject?: string;
}

const LONGEST_COMMIT_LINE = 1024 * 1024;
const LONGEST_DECORATION = 64 * 1024;
const COMMIT_LINE =
  /^commit (?:[<>=^+-] )?([\da-f]{4,64})((?: [\da-f]{4,64})*)(?: \(from ([\da-f]{4,64})\))?(?:\t[^ ]+)?(?: \((.*)\))? *$/;
const MAIL_LINE = /^From ([\da-f]{40}|[\da-f]{64}) Mon Sep 17 00:00:00 2001 *$/;
const ONELINE = /^(?:[<>=^] ?)?([\da-f]{7,64})(?: |$)/;
const PARENTS = /^(?:[\da-f]{7,64} )+/;
const DIFF_PARENT = /^\(from ([\da-f]{7,64})\) /;
const DECORATION = /^\(((?:(?:HEAD -> |tag: )?[^\s,]+, )*(?:HEAD -> |tag: )?[^\s,]+?)\)(?: |$)/;
const SURELY_REFS = /(^|, )(HEAD\b|tag: |origin\/|refs\/|grafted\b)/;

export function parseRecordStart(text: string, form: GitLogForm): RecordStart | undefined {
  if (form.kind === 'oneline') return parseOneline(text, form);
  if (form.kind === 'mail') {
    const id = MAIL_LINE.exec(text)?.[1];
    return id === undefined ? undefined : { id };
  }
  const match = text.length > LONGEST_COMMIT_LINE ? null : COMMIT_LINE.exec(text);
  const [, id, parents, diffParent, refs] = match ?? [];
  if (id === undefined) return undefined;
  const start: RecordStart = { id };
  if (parents) start.parents = parents.slice(1).split(' ');
  if (diffParent) start.diffParent = diffParent;
  if (refs) start.refs = refs.split(', ');
  return start;
}

function parseOneline(
  text: string,
  { isDecorated, hasParents }: GitLogForm,
): RecordStart | undefined {
  const [opening, id] = ONELINE.exec(text) ?? [];
  if (opening === undefined || id === undefined) return undefined;
  const start: RecordStart = { id };
  let rest = text.slice(opening.length);
  const takeIf = (pattern: RegExp, isRight?: (text: string) => boolean): string | undefined => {
    const [whole, inner = whole] = pattern.exec(rest.slice(0, LONGEST_DECORATION)) ?? [];
    if (whole === undefined || inner === undefined || isRight?.(inner) === false) return undefined;
    rest = rest.slice(whole.length);
    return inner;
  };
  const parents = takeIf(PARENTS, (list) => hasParents ?? /\d/.test(list));
  const diffParent = takeIf(DIFF_PARENT);
  const refs = takeIf(DECORATION, (list) => isDecorated === true || SURELY_REFS.test(list));
  if (parents) start.parents = parents.trimEnd().split(' ');
  if (diffParent) start.diffParent = diffParent;
  if (refs) start.refs = refs.split(', ');
  start.subject = rest;
  return start;
}

/** The form of a log whose first record starts with this line. */
export function detectForm(text: string): GitLogForm | undefined {
  if (parseRecordStart(text, { kind: 'commit' })) return { kind: 'commit' };
  if (parseRecordStart(text, { kind: 'mail' })) return { kind: 'mail' };
  const start = parseOneline(text, { kind: 'oneline' });
  if (!start) return undefined;
  return { kind: 'oneline', isDecorated: 'refs' in start, hasParents: 'parents' in start };
}

const GRAPH = /^[|\\/_ ]*[*o=<>][-.|\\/_ ]* (commit [\da-f]{4}|[\da-f]{7,64} )/;
const HASH_AND_SEPARATOR = /^["'{[]?[\da-f]{7,64}[^\s\w]|^[\da-f]{7,64}(\t|$)/;
const FIELDS_AFTER_HASH =
  /^[\da-f]{7,64} ([-|:;] |\(.*, \d{4}-\d\d-\d\d\)$|\d{4}-\d\d-\d\d\b|\d{10}\b|[A-Z][a-z]{2},? (\d\d? )?[A-Z][a-z]{2} \d|.*\t|.*<\S+@\S+>|.* \d+ [a-z]+ ago\b)/;
const LONGEST_SAMPLE = 512;

/** Why a log that begins with this line is not read, if the line shows a form that we know of. */
export function unsupportedForm(line: string, isOneline: boolean): string | undefined {
  const text = line.slice(0, LONGEST_SAMPLE);
  if (GRAPH.test(text)) return 'this log was written with --graph: write it without that flag';
  if (/^[\da-f]{7,64} (\(.*\) )?(gpg: |Good "git" signature)/.test(text)) {
    return 'this log was written with both --oneline and --show-signature: leave one out';
  }
  if (/^From \S+ +[A-Z][a-z]{2} [A-Z][a-z]{2} /.test(text) && !MAIL_LINE.test(text)) {
    return 'this mailbox was not written by git format-patch, so it does not name its commits';
  }
  if (!isOneline && (HASH_AND_SEPARATOR.test(text) || FIELDS_AFTER_HASH.test(text))) {
    return 'this log has a custom --format: write it with --format=fuller, or set the oneline option if it is a --oneline log';
  }
  return undefined;
}
