import { addRun, PLAIN, type Run, type Style } from './source-lines.js';

export interface MarkedLine {
  runs: Run[];
  /** No element is open where the line starts. */
  isOutermost: boolean;
}

/**
 * Reads the HTML of highlight.js or enscript back into runs, line by line. `styleOf` gets each
 * opening tag and the style around it.
 */
export function* readMarkup(
  lines: Iterable<string>,
  styleOf: (tag: string, outer: Style) => Style,
): Generator<MarkedLine, undefined> {
  const open: Style[] = [];
  for (const html of lines) {
    const runs: Run[] = [];
    const isOutermost = open.length === 0;
    for (const [piece] of html.matchAll(/<[^>]*>|&[#\w]+;|[^<&]+|[<&]/g)) {
      const style = open.at(-1) ?? PLAIN;
      if (piece.startsWith('</')) open.pop();
      else if (piece.startsWith('<') && piece.length > 1) open.push(styleOf(piece, style));
      else addRun(runs, style, piece.startsWith('&') ? 1 : piece.length);
    }
    yield { runs, isOutermost };
  }
}
