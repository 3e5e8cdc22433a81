// What a hunk's heading and scope say of its place. Lines count from 0.
import type { Change } from './change.js';
import type { ContentLines } from './content-lines.js';

/** The first and the last line at which a hunk may start. */
export type Range = readonly [first: number, last: number];

/** Git cuts a heading after 80 bytes, and then drops any space or half character at its end. */
const CUT_HEADING_LENGTH = 70;
const WORD_CHARACTER = /[\w$]/;
const OPENING = /^[ \t]*([\w$]+|\S)/;
/** The start of a function or class, in most languages. */
const DEFINITION = /^[ \t]*(?!(?:if|else|elif|for|while|switch)\b)[A-Za-z_$].*[({].*(?<!;\s*)$/s;
const LONGEST_DEFINITION = 256;

/** The lines from `from` on that this heading could be. It may be only their start, as `def f`. */
export function linesNamed(
  content: ContentLines,
  { dialect, hunk }: Change,
  heading: string,
  from: number,
): number[] {
  const name = dialect.spell(heading.trim(), hunk.encoding);
  if (name === '') return [];
  const mayEndInWord = name.length >= CUT_HEADING_LENGTH || !WORD_CHARACTER.test(name.slice(-1));
  const lines: number[] = [];
  for (const at of content.linesWith(name)) {
    const text = content.line(at).trimStart();
    if (at < from || !text.startsWith(name)) continue;
    if (mayEndInWord || !WORD_CHARACTER.test(text.charAt(name.length))) lines.push(at);
  }
  return lines;
}

/**
 * Where the hunk is inside the block that one of these lines opens. Git's heading is the last one
 * above a hunk's first line, and other writers give the last one above its first change.
 */
export function rangesUnder(content: ContentLines, change: Change, headings: number[]): Range[] {
  let end = 0;
  return headings.flatMap((heading): Range[] => {
    if (heading < end) return [];
    end = blockEnd(content, heading);
    return [[topBelow(change, heading), end]];
  });
}

/** The first line at which the hunk can start and still change nothing above `heading`. */
export function topBelow({ leading, before, trailing }: Change, heading: number): number {
  const onlyAdds = leading + trailing === before.length;
  return heading - leading + Number(onlyAdds && leading > 0);
}

/** The next line that is no deeper than this one, and starts alike or defines something. */
function blockEnd(content: ContentLines, heading: number): number {
  const [start = '', word = ''] = OPENING.exec(content.line(heading)) ?? [];
  const depth = start.length - word.length;
  let at = heading + 1;
  for (; at < content.count; at++) {
    const line = content.line(at).slice(0, LONGEST_DEFINITION);
    const [opening, first] = OPENING.exec(line) ?? [];
    if (!opening || !first || opening.length - first.length > depth) continue;
    if (first === word || DEFINITION.test(line)) break;
  }
  return at;
}

/** Both are in order. */
export function overlapOf(some: Range[], others: Range[]): Range[] {
  const overlap: Range[] = [];
  for (let one = 0, other = 0; ;) {
    const [a, b] = [some[one], others[other]];
    if (!a || !b) return overlap;
    const range = [Math.max(a[0], b[0]), Math.min(a[1], b[1])] as const;
    if (range[0] <= range[1]) overlap.push(range);
    if (a[1] < b[1]) one++;
    else other++;
  }
}
