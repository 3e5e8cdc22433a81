// How a git log marks the start of a record. Its first record settles that for the whole log.

export interface GitLogForm {
  kind: 'commit' | 'oneline' | 'mail' | 'custom';
  /** The format string of a custom log. */
  pretty?: string;
  /** One mail with no `From ` line above it. */
  isLoneMail?: boolean;
  /** Only what lies above a line tells whether it starts a record, so a reader cannot seek. */
  isReadFromTop?: boolean;
  /** Whether `--oneline` records hold decorations and parents, which a subject could imitate. */
  isDecorated?: boolean;
  hasParents?: boolean;
  /** The first line is a hash alone, as `git diff-tree` prints it. */
  isBare?: boolean;
  /** The digits of the first hash, by which a listed path such as `commit added` is told apart. */
  idLength?: number;
  /** The first mail's subject has no prefix in brackets, as with `format-patch -k`. */
  keepsSubjects?: boolean;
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

/** Room for a title or a few shell prompts. */
export const MAX_LINES_ABOVE = 100;

const LONGEST_COMMIT_LINE = 1024 * 1024;
const LONGEST_DECORATION = 64 * 1024;
const COMMIT_LINE =
  /^commit (?:[<>=^+-] )?([\da-f]{4,64})((?: [\da-f]{4,64})*)(?: \(from ([\da-f]{4,64})\))?(?:\t[^ ]+)?(?: \((.*)\))? *$/;
const MAIL_LINE = /^From ([\da-f]{40}|[\da-f]{64}) Mon Sep 17 00:00:00 2001 *$/;
const ONELINE = /^(?:[<>=^] ?)?([\da-f]{7,64})(?: |$)/;
const HASHES = /^(?:[\da-f]{7,64}(?: |$))+/;
const FULL_LENGTH = 40;
const DIFF_PARENT = /^\(from ([\da-f]{7,64})\) /;
const DECORATION = /^\(((?:(?:HEAD -> |tag: )?[^\s,]+, )*(?:HEAD -> |tag: )?[^\s,]+?)\)(?: |$)/;
const SURELY_REFS = /(^|, )(HEAD\b|tag: |origin\/|refs\/|grafted\b)/;

export function parseRecordStart(text: string, form: GitLogForm): RecordStart | undefined {
  if (form.kind === 'oneline') return parseOneline(text, form);
  const match = text.length > LONGEST_COMMIT_LINE ? null : COMMIT_LINE.exec(text);
  const [, id, parents, diffParent, refs] = match ?? [];
  if (id === undefined || isWord(id, form)) return undefined;
  const start: RecordStart = { id };
  if (parents) start.parents = parents.slice(1).split(' ');
  if (diffParent) start.diffParent = diffParent;
  if (refs) start.refs = refs.split(', ');
  return start;
}

function isWord(id: string, { idLength = 0 }: GitLogForm): boolean {
  if (id.length >= FULL_LENGTH) return false;
  return id.length < 7 ? idLength >= 7 : idLength >= FULL_LENGTH && !/\d/.test(id);
}

/** Whether this is the first line of a mail from `git format-patch`. */
export const isMailLine = (text: string): boolean => MAIL_LINE.test(text);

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
  const parents = hasParents ? parentsIn(rest, id) : [];
  if (parents.length > 0) rest = rest.slice(parents.join(' ').length + 1);
  const diffParent = takeIf(DIFF_PARENT);
  const refs = takeIf(DECORATION, (list) => isDecorated === true || SURELY_REFS.test(list));
  if (parents.length > 0) start.parents = parents;
  if (diffParent) start.diffParent = diffParent;
  if (refs) start.refs = refs.split(', ');
  start.subject = rest;
  return start;
}

/** The words at the start of `rest` that may be the parents of `id`. */
function parentsIn(rest: string, id: string): string[] {
  const opening = HASHES.exec(rest.slice(0, LONGEST_DECORATION))?.[0] ?? '';
  const words = opening.split(' ').filter(Boolean);
  const isMerge = /^(\(.{1,1024}?\) )?Merge/.test(rest.slice(opening.length));
  const end = words.findIndex((word, index) => {
    if (id.length >= FULL_LENGTH || word.length >= FULL_LENGTH) return word.length !== id.length;
    // One short hash in 27 has no letter, but a number that opens a subject never has one.
    return !/[a-f]/.test(word) && (word.length > id.length || (index > 0 && !isMerge));
  });
  return end < 0 ? words : words.slice(0, end);
}

const looksLikeHash = (word: string): boolean => /\d/.test(word) && /[a-f]/.test(word);

/** The form of a log of commits whose first record starts with this line. */
export function detectForm(text: string): GitLogForm | undefined {
  const commit = parseRecordStart(text, { kind: 'commit' });
  if (commit) return { kind: 'commit', idLength: commit.id.length };
  const start = parseOneline(text, { kind: 'oneline', hasParents: true });
  if (!start) return undefined;
  const hasParents = start.parents?.some(looksLikeHash) ?? false;
  return {
    kind: 'oneline',
    isDecorated: 'refs' in start,
    hasParents,
    isBare: text.trimEnd() === start.id,
  };
}

/**
 * Whether a `--oneline` log has parents, by its first two records: one of them names the other, or
 * both open with a hash. Undefined if `second` starts no record.
 */
export function haveParents(first: string, second: string): boolean | undefined {
  const form: GitLogForm = { kind: 'oneline', hasParents: true };
  const two = parseOneline(second, form);
  const one = two && parseOneline(first, form);
  if (!one) return undefined;
  if (one.parents?.includes(two.id) || two.parents?.includes(one.id)) return true;
  return !!one.parents && !!two.parents && [...one.parents, ...two.parents].some(looksLikeHash);
}
