// A hunk's lines as a reader sees them: coloured, paired, and with their changes marked.
import type { Token } from '../../core/tokens.js';
import type { HunkLine } from '../../diff/events.js';
import { plainTokens } from '../text/painter.js';
import type { Match, Range } from './align.js';
import { changedParts, pairLines } from './changed-parts.js';

export interface ShownLine {
  source: HunkLine;
  /** In a merge, against any parent. */
  kind: HunkLine['kind'];
  /** Without the CR of a CRLF. */
  text: string;
  end: 'LF' | 'CRLF' | undefined;
  /** The end is not that of the line's other version, or else of the lines around it. */
  hasOddEnd: boolean;
  tokens: Token[];
  changed: Range[];
}

/** Lines of context, which are one array on both sides; or deleted lines and what replaces them. */
export interface Block {
  before: ShownLine[];
  after: ShownLine[];
  pairs: Match[];
}

/** Gives the tokens of each of these lines, which follow one another on one side of a hunk. */
export type TokenizeSide = (texts: string[], side: 'old' | 'new') => Token[][];

/** Longer lines are not written by people, and their tokens would fill the memory. */
const MAX_COLOURED_LINE = 5000;

export function blocksOf(source: readonly HunkLine[], tokenize?: TokenizeSide): Block[] {
  const lines = source.map(shownLine);
  if (tokenize) colour(lines, tokenize);
  const usualEnd = lines.find(({ kind }) => kind === 'context')?.end ?? 'LF';
  const blocks: Block[] = [];
  let at = 0;
  const take = (kind: HunkLine['kind']): ShownLine[] => {
    const start = at;
    while (lines[at]?.kind === kind) at++;
    return lines.slice(start, at);
  };
  while (at < lines.length) {
    const context = take('context');
    if (context.length > 0) blocks.push({ before: context, after: context, pairs: [] });
    else blocks.push(compare(take('delete'), take('add'), usualEnd));
  }
  return blocks;
}

export const linesOf = ({ before, after }: Block): ShownLine[] =>
  before === after ? after : before.concat(after);

function shownLine(source: HunkLine): ShownLine {
  const { markers, noNewline } = source;
  let { kind, text } = source;
  if (markers?.includes('-')) kind = 'delete';
  else if (markers?.includes('+')) kind = 'add';
  let end: ShownLine['end'];
  if (!noNewline) end = text.endsWith('\r') ? 'CRLF' : 'LF';
  if (end === 'CRLF') text = text.slice(0, -1);
  return { source, kind, text, end, hasOddEnd: false, tokens: plainTokens(text), changed: [] };
}

/** Each side is a text of its own. Context takes its colours from the new, where that is read. */
function colour(lines: ShownLine[], tokenize: TokenizeSide): void {
  const colourSide = (side: 'old' | 'new', absent: HunkLine['kind']): void => {
    const present = lines.filter(({ kind }) => kind !== absent);
    const texts = present.map(({ text }) => (text.length > MAX_COLOURED_LINE ? '' : text));
    const tokensOfLines = tokenize(texts, side);
    present.forEach((line, index) => {
      const tokens = tokensOfLines[index] ?? [];
      if (tokens.reduce((all, { text }) => all + text, '') === line.text) line.tokens = tokens;
    });
  };
  const hasDeleted = lines.some(({ kind }) => kind === 'delete');
  if (hasDeleted) colourSide('old', 'add');
  if (!hasDeleted || lines.some(({ kind }) => kind === 'add')) colourSide('new', 'delete');
}

function compare(before: ShownLine[], after: ShownLine[], usualEnd: ShownLine['end']): Block {
  const textsOf = (lines: ShownLine[]): string[] => lines.map(({ text }) => text);
  const block = { before, after, pairs: pairLines(textsOf(before), textsOf(after)) };
  for (const line of linesOf(block)) line.hasOddEnd = line.end !== usualEnd;
  for (const [oldIndex, newIndex] of block.pairs) {
    const [old, fresh] = [before[oldIndex], after[newIndex]];
    if (!old || !fresh) continue;
    [old.changed, fresh.changed] = changedParts(old.text, fresh.text);
    old.hasOddEnd = fresh.hasOddEnd = old.end !== fresh.end;
  }
  return block;
}

/** Paints a line's tokens, cut where its changed parts start and end. */
export function paintLine(
  { tokens, changed }: ShownLine,
  paint: (tokens: Token[], isChanged: boolean) => string,
): string {
  if (changed.length === 0) return paint(tokens, false);
  const cuts = changed.flatMap(({ start, end }) => [start, end]);
  let painted = '';
  let held: Token[] = [];
  let [passed, offset] = [0, 0];
  for (const token of tokens) {
    const end = offset + token.text.length;
    for (let from = offset; from < end;) {
      const cut = cuts[passed] ?? Infinity;
      const to = Math.min(cut, end);
      if (to > from) held.push({ ...token, text: token.text.slice(from - offset, to - offset) });
      from = to;
      if (to === cut) {
        painted += paint(held, passed++ % 2 === 1);
        held = [];
      }
    }
    offset = end;
  }
  return painted + paint(held, false);
}
