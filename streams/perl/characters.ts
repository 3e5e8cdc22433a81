// Runs of characters. Every `…End` function gives the index just past its run.

const SPACE = 1;
const LETTER = 2;
const DIGIT = 4;
const FIRST_WIDE = 0x80;

const CLASSES = Uint8Array.from({ length: FIRST_WIDE }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/\s/.test(character)) return SPACE;
  if (/\d/.test(character)) return DIGIT;
  return /\w/.test(character) ? LETTER : 0;
});

const WIDE_WORD_START = /\p{XID_Start}/uy;
const WIDE_WORD = /\p{XID_Continue}{1,1024}/uy;

/** Empty past the end. V8 stops inlining a string read that has once been out of bounds. */
export function charAt(text: string, at: number): string {
  return at < text.length ? text.charAt(at) : '';
}

function codeAt(text: string, at: number): number {
  return at < text.length ? text.charCodeAt(at) : 0;
}

function classOf(code: number): number {
  return code < FIRST_WIDE ? (CLASSES[code] ?? 0) : 0;
}

/** Where a sticky pattern's match at `at` ends, or `at` itself without one. */
export function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

export function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

export function isSpace(text: string, at: number): boolean {
  return classOf(codeAt(text, at)) === SPACE;
}

export function isDigit(text: string, at: number): boolean {
  return classOf(codeAt(text, at)) === DIGIT;
}

export function isWordStart(text: string, at: number): boolean {
  const code = codeAt(text, at);
  return code < FIRST_WIDE ? CLASSES[code] === LETTER : matchesAt(WIDE_WORD_START, text, at);
}

/** One character, which may be a surrogate pair. */
export function characterEnd(text: string, at: number): number {
  return at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
}

export function spaceEnd(text: string, from: number): number {
  let at = from;
  while (isSpace(text, at)) at++;
  return at;
}

export function digitsEnd(text: string, from: number): number {
  let at = from;
  while (isDigit(text, at)) at++;
  return at;
}

export function wordEnd(text: string, from: number): number {
  for (let at = from; ;) {
    const code = codeAt(text, at);
    if (classOf(code) >= LETTER) at++;
    else if (code >= FIRST_WIDE && matchesAt(WIDE_WORD, text, at)) at = WIDE_WORD.lastIndex;
    else return at;
  }
}

/** The `::`, or the old `'`, that carries a name on. */
export function separatorEnd(text: string, at: number): number {
  const character = charAt(text, at);
  if (character === ':') return charAt(text, at + 1) === ':' ? at + 2 : at;
  return character === "'" && isWordStart(text, at + 1) ? at + 1 : at;
}

export function isNameStart(text: string, at: number): boolean {
  return isWordStart(text, at) || (charAt(text, at) === ':' && charAt(text, at + 1) === ':');
}

/** A word with its packages. */
export function nameEnd(text: string, from: number): number {
  let at = wordEnd(text, from);
  for (let next; (next = separatorEnd(text, at)) > at;) at = wordEnd(text, next);
  return at;
}

/** The next thing on the line that is neither space nor comment, or -1. */
export function significantAt(text: string, from: number): number {
  const at = spaceEnd(text, from);
  return at === text.length || text.charAt(at) === '#' ? -1 : at;
}
