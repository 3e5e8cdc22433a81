import type { Placed } from './change.js';
import type { Dialect } from './dialect.js';

/** A part of the patched content. */
export interface Piece {
  text: string;
  /** Where it stands in the old content, if it is from there. */
  index?: number;
}

/** The content with these hunks in their places, which are in order. */
export function piecesOf(dialect: Dialect, placed: Placed[]): Piece[] {
  const { content, bom } = dialect;
  const pieces: Piece[] = [];
  let kept = 0;
  const append = (piece: Piece): void => {
    if (piece.text === '') return;
    const isLineOpen = pieces.at(-1)?.text.endsWith('\n') === false;
    if (isLineOpen) pieces.push({ text: dialect.eolNear(kept - 1) });
    pieces.push(piece);
  };
  const keepUpTo = (line?: number): void =>
    append({ text: content.slice(kept, line), index: bom.length + content.indexOfLine(kept) });

  for (const { change, at, start, end } of placed) {
    keepUpTo(start);
    kept = end;
    const side = dialect.newSide(change.hunk, change.after, at);
    const lines = side.slice(change.leading, side.length - change.trailing);
    // Only the very last line may lack its end.
    const ended = lines.map((line, index) =>
      line.endsWith('\n') || index === lines.length - 1 ? line : line + dialect.eolNear(kept - 1),
    );
    append({ text: ended.join('') });
  }
  keepUpTo();
  const last = pieces.at(-1);
  if (dialect.endsOpen && last?.text.endsWith('\n')) {
    last.text = last.text.slice(0, last.text.endsWith('\r\n') ? -2 : -1);
  }
  return bom === '' ? pieces : [{ text: bom }, ...pieces];
}
