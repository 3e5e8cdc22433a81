// What each placeholder of `git log --format` can print, and what it usually prints. The first rules
// readings of a record out, and the second chooses among those that are left.

export interface Shape {
  /** Matches every value that git can print. Absent where that is any text. */
  any?: RegExp;
  /** `start` is the value's index in `text`. */
  isUsual?: (value: string, text: string, start: number) => boolean;
  /** Sticky. A usual value is all that this matches. */
  token?: RegExp;
  maxLength?: number;
  /** Other text seldom looks like it, so it helps to tell where a record starts or ends. */
  isMark?: boolean;
  /** It may hold line feeds. */
  isMultiline?: boolean;
  /** It often holds whatever a format puts between its fields. */
  isProse?: boolean;
}

const HASH = String.raw`[\da-f]{7,64}`;
const FULL_HASH = String.raw`[\da-f]{40}(?:[\da-f]{24})?`;
const ZONE = String.raw`[-+]{1,2}\d{2,4}:?\d\d`;
const TIME = String.raw`\d\d:\d\d(?::\d\d)?`;
const WORD = '[A-Z][a-z]{2}';
const DAY = String.raw`\d{4,10}-\d\d-\d\d`;
const ISO_DATE = `${DAY}(?:[ T]${TIME}(?: ?${ZONE}|Z)?)?`;
const RFC_DATE = String.raw`${WORD}, \d\d? ${WORD} \d{4,10} ${TIME}(?: ${ZONE})?`;
const DEFAULT_DATE = String.raw`${WORD} ${WORD} +\d\d? ${TIME} \d{4,10}(?: ${ZONE})?`;
const SECONDS = String.raw`(?:\d{5,13}|0)`;
const RELATIVE_DATE = String.raw`(?<!years?, )\d+ [a-z]+(?:, \d+ months?)? ago|in the future`;
const HUMAN_DATE = String.raw`(?:${WORD} ){1,2}(?:\d\d? )?(?:\d\d:\d\d(?: ${ZONE})?|\d{4})|${RELATIVE_DATE}`;
/** As `--date=format:` makes them. They are refused, but by name. */
const OTHER_DATE = String.raw`\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?: ${TIME})?`;
const REF = String.raw`(?:HEAD -> |tag: )?[^\s~^:?*[\\]*[^\s~^:?*[\\,.]`;
const REFS = `${REF}(?:, ${REF})*`;
/** A lone word in parentheses may as well be a part of a subject. */
const SURE_REFS = String.raw` \((?:(?:HEAD|grafted|main|master)(?:[ ,][^()]*)?|[^()]*(?:tag: |origin/|upstream/|refs/)[^()]*|(?:feat|feature|fix|bugfix|hotfix|release)/[^()]+)\)`;
const NEXT_TO_REFS = new RegExp(`(?<=${SURE_REFS})|${SURE_REFS}`, 'y');
/** Git's own words around a ref, which a format's separator may resemble. */
const WITHIN_REF = / -> |(?<=\btag): /y;
const UNLIKE_A_NAME = new RegExp(
  String.raw`^[\s,]|[\s,]$|\s\s|\S@\S|${DAY}|\d\d:\d\d|\d{9}| ago\b|\b(?=[a-f]*\d)${HASH}\b`,
);
const PAIRED = /^(?:[^()[\]"]|\([^()]*\)|\[[^[\]]*\]|"[^"]*")+$/;
const LOST_PARENT = new RegExp(`^(?:${HASH} ){1,64}Merge `);

function exactly(pattern: string, maxLength: number): Shape {
  const any = new RegExp(`^(?:${pattern})$`);
  return { any, token: new RegExp(pattern, 'y'), maxLength, isMark: true };
}

const listOf = (hash: string): string => `(?:${hash}(?: ${hash})*)?`;

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

export const ANY_TEXT: Shape = { isProse: true };
const WORD_OR_NONE: Shape = { any: /^\S*$/, maxLength: 1024 };
const SHORT_TEXT: Shape = { maxLength: 1024 };
const NAME: Shape = {
  any: /^[^<>]*$/,
  isUsual: (value) => !UNLIKE_A_NAME.test(value) && PAIRED.test(value),
  maxLength: 512,
};
const ADDRESS: Shape = {
  any: /^[^<>]*$/,
  isUsual: (value) => /^[^\s@]+@[^\s@]+$/.test(value),
  maxLength: 512,
};
const SUBJECT: Shape = {
  isUsual: (value) => /^\S/.test(value) && !value.endsWith(' ') && !LOST_PARENT.test(value),
  isProse: true,
};
const PARAGRAPHS: Shape = {
  isUsual: (value, text, start) =>
    value === '' ||
    (!value.startsWith('\n') &&
      (value.endsWith('\n') ? !value.endsWith('\n\n') : start + value.length === text.length)),
  isMultiline: true,
  isProse: true,
};
const DECORATION: Shape = {
  any: new RegExp(String.raw`^(?: \(${REFS}\))?$`),
  isUsual: (value, text, start) =>
    value === '' ? !matchesAt(NEXT_TO_REFS, text, start) : !/^ \(#|.{2}\(|\)./.test(value),
  maxLength: 64 * 1024,
  isProse: true,
};
const REF_NAMES: Shape = {
  any: new RegExp(`^(?:${REFS})?$`),
  isUsual: (value, text, start) => !matchesAt(WITHIN_REF, text, start + value.length),
  maxLength: 64 * 1024,
  isProse: true,
};

const OF_PERSON: Record<string, Shape> = {
  n: NAME,
  N: NAME,
  e: ADDRESS,
  E: ADDRESS,
  l: WORD_OR_NONE,
  L: WORD_OR_NONE,
  d: exactly(
    [
      ISO_DATE,
      RFC_DATE,
      DEFAULT_DATE,
      `${SECONDS}(?: ${ZONE})?(?![-/.]\\d\\d?[-/.])`,
      HUMAN_DATE,
      OTHER_DATE,
    ].join('|'),
    48,
  ),
  D: exactly(RFC_DATE, 48),
  i: exactly(`${DAY} ${TIME} ${ZONE}`, 48),
  I: exactly(`${DAY}T${TIME}(?:${ZONE}|Z)`, 48),
  s: exactly(DAY, 16),
  t: exactly(SECONDS, 13),
  r: exactly(RELATIVE_DATE, 48),
  h: exactly(HUMAN_DATE, 48),
};

const SHAPES = new Map<string, Shape>(
  Object.entries({
    H: exactly(FULL_HASH, 64),
    h: exactly(HASH, 64),
    T: exactly(FULL_HASH, 64),
    t: exactly(HASH, 64),
    P: { ...exactly(listOf(FULL_HASH), 64 * 1024), isMark: false },
    p: { any: new RegExp(`^${listOf(HASH)}$`), maxLength: 64 * 1024 },
    d: DECORATION,
    D: REF_NAMES,
    s: SUBJECT,
    f: { any: /^[\w.-]*$/, maxLength: 64 * 1024 },
    b: PARAGRAPHS,
    B: PARAGRAPHS,
    N: PARAGRAPHS,
    e: WORD_OR_NONE,
    S: WORD_OR_NONE,
    m: { any: /^[-<>=]$/, maxLength: 1 },
    GG: PARAGRAPHS,
    'G?': { any: /^[A-Z]$/, maxLength: 1 },
    GS: SHORT_TEXT,
    GK: WORD_OR_NONE,
    GF: WORD_OR_NONE,
    GP: WORD_OR_NONE,
    GT: WORD_OR_NONE,
    gd: { any: /^(?:\S+@\{.*\})?$/, maxLength: 1024 },
    gD: { any: /^(?:\S+@\{.*\})?$/, maxLength: 1024 },
    gn: SHORT_TEXT,
    gN: SHORT_TEXT,
    ge: WORD_OR_NONE,
    gE: WORD_OR_NONE,
    gs: ANY_TEXT,
  }),
);

/** `name` is a placeholder without its `%`. Undefined for one that git prints as it stands. */
export function shapeOf(name: string): Shape | undefined {
  if (/^[ac].$/.test(name)) return OF_PERSON[name.charAt(1)];
  if (name.startsWith('(describe')) return WORD_OR_NONE;
  if (name.startsWith('(decorate')) return name === '(decorate)' ? DECORATION : ANY_TEXT;
  if (!name.startsWith('(trailers')) return SHAPES.get(name);
  if (!/[:,]separator=/.test(name)) return PARAGRAPHS;
  const isOneLine = name.includes('unfold') && !/separator=[^,]*%n/.test(name);
  return { isMultiline: !isOneLine, isProse: true };
}
