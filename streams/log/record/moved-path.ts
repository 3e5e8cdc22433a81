// A rename as --stat, --numstat and --summary write it: `old => new`, or `folder/{old => new}/file`.
// Names may hold braces and arrows too, so each reading that git could have meant is weighed.
import { quotedLength } from '../../diff/syntax/quoting.js';

/** Both are still quoted, if git quoted them. */
export interface Move {
  oldPath: string;
  path: string;
}

const ARROW = ' => ';
const CUT = '...';
/** Of each mark, only so many are tried, which keeps a line that is full of them cheap. */
const MOST_MARKS = 6;

/** Undefined for a plain path. `isKnown` tells of a move that another listing has spelled out. */
export function parseMove(text: string, isKnown: (move: Move) => boolean): Move | undefined {
  if (!text.includes(ARROW)) return undefined;
  const moves = placesOf(/ (?==> )/g, text)
    .filter((arrow) => arrow >= quotedLength(text))
    .slice(0, MOST_MARKS)
    .flatMap((arrow) => readings(text.slice(0, arrow), text.slice(arrow + ARROW.length)));
  return (
    moves.find(isKnown) ??
    moves.find(({ oldPath, path }) => isBalanced(oldPath) && isBalanced(path)) ??
    moves[0]
  );
}

function readings(left: string, right: string): Move[] {
  const plain = { oldPath: left, path: right };
  if (left.startsWith('"') || right.startsWith('"')) return [plain];
  const isCut = left.startsWith(CUT);
  // Git's own braces enclose whole names.
  const opens = placesOf(/(?<=^|^\.{3}|\/)\{/g, left).slice(-MOST_MARKS);
  const closes = placesOf(/\}(?=\/|$)/g, right).slice(0, MOST_MARKS);
  const moves: Move[] = [];
  for (const close of closes) {
    const [newMiddle, after] = [right.slice(0, close), right.slice(close + 1)];
    for (const open of opens.toReversed()) {
      const [before, oldMiddle] = [left.slice(0, open), left.slice(open + 1)];
      if (before + after === '') continue;
      moves.push({ oldPath: join(before, oldMiddle, after), path: join(before, newMiddle, after) });
    }
    if (isCut) moves.push({ oldPath: left + after, path: join(CUT, newMiddle, after) });
  }
  return [...moves, plain];
}

function join(before: string, middle: string, after: string): string {
  return before + middle + (middle === '' && before !== CUT ? after.slice(1) : after);
}

function placesOf(mark: RegExp, text: string): number[] {
  return Array.from(text.matchAll(mark), ({ index }) => index);
}

function isBalanced(path: string): boolean {
  let depth = 0;
  for (const character of path) {
    if (character === '{') depth++;
    else if (character === '}' && --depth < 0) return false;
  }
  return depth === 0;
}
