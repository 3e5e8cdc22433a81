// The rows of one file's hunks, in one column or two. The stylesheet draws their numbers, markers
// and line ends, so that only code is copied.
import type { Token } from '../../core/tokens.js';
import { type Block, linesOf, paintLine, type ShownLine } from '../changes/hunk-blocks.js';
import type { JoinedHunk } from '../changes/joined-hunks.js';
import { hunkLine, PART_OF_LINE } from '../changes/patch-text.js';
import { escapeHtml, escapeLabel } from '../text/escape.js';
import { digits } from '../text/labels.js';
import type { Painter } from '../text/painter.js';
import { indentStyle } from './markup.js';

type Side = 'old' | 'new';

const NAMES = { context: 'Line', add: 'Added line', delete: 'Deleted line' };

const GAP = '<span class="gap"></span>';

export class HunkRows {
  readonly #fileId: string;
  readonly #paint: (tokens: Token[], isChanged: boolean) => string;
  readonly #isSideBySide: boolean;
  /** The last number that was linked on each side. `P` counts lines of a merge's other parents. */
  #last = { L: 0, R: 0, P: 0 };
  #round = 1;

  constructor(fileId: string, paint: Painter, isSideBySide: boolean) {
    this.#fileId = fileId;
    this.#paint = (tokens, isChanged) =>
      isChanged ? `<mark>${paint(tokens)}</mark>` : paint(tokens);
    this.#isSideBySide = isSideBySide;
  }

  html({ opens, blocks }: JoinedHunk, attributes: string): string {
    const heading = opens ? `<div class="patch_line">${escapeHtml(hunkLine(opens))}</div>\n` : '';
    const rows = this.#isSideBySide
      ? blocks.map((block) => this.#columns(block))
      : blocks.flatMap(linesOf).map((line) => this.#row(line));
    return `${heading}<pre${attributes}><code>${rows.join('')}</code></pre>\n`;
  }

  /** All the old lines and then all the new, so that a narrow screen can show them in one column. */
  #columns({ before, after, pairs }: Block): string {
    let [left, right] = ['', ''];
    let [oldAt, newAt, height] = [0, 0, 0];
    const advanceTo = (oldEnd: number, newEnd: number): void => {
      for (; oldAt < oldEnd || newAt < newEnd; height++) {
        const old = oldAt < oldEnd ? before[oldAt++] : undefined;
        const fresh = newAt < newEnd ? after[newAt++] : undefined;
        left += old ? this.#row(old, 'old') : GAP;
        right += fresh ? this.#row(fresh, 'new') : GAP;
      }
    };
    for (const [oldIndex, newIndex] of pairs) advanceTo(oldIndex, newIndex);
    advanceTo(before.length, after.length);
    return `<span class="sides" style="--rows:${digits(height)}">${left}${right}</span>`;
  }

  #row(line: ShownLine, side?: Side): string {
    const { oldLine, newLine, markers } = line.source;
    const part = PART_OF_LINE[line.kind];
    const id = this.#idOf(oldLine, side === 'old' ? null : newLine);
    let attributes = `class="row${part ? ` patch_${part}` : ''}${side ? ` ${side}` : ''}" id="${id}"`;
    if (markers) attributes += ` data-markers="${escapeLabel(markers)}"`;
    // The side that has the focus is the one that can be selected.
    if (side === 'old') attributes += ' tabindex="-1"';
    const numbers =
      (oldLine === null || side === 'new' ? '' : ` data-old="${digits(oldLine)}"`) +
      (newLine === null || side === 'old' ? '' : ` data-new="${digits(newLine)}"`);
    const link = `<a href="#${id}"${numbers} aria-label="${nameOf(line, side)}" tabindex="-1"></a>`;
    return `<span ${attributes}${indentStyle(line.tokens)}>${link}${paintLine(line, this.#paint)}${endHtml(line)}\n</span>`;
  }

  #idOf(oldLine: number | null, newLine: number | null): string {
    let letter: 'L' | 'R' | 'P' = 'R';
    if (newLine === null) letter = oldLine === null ? 'P' : 'L';
    const number = newLine ?? oldLine ?? this.#last.P + 1;
    // The numbers of hunks that were edited or repaired may come round again.
    if (number <= this.#last[letter]) {
      this.#round++;
      this.#last = { L: 0, R: 0, P: 0 };
    }
    this.#last[letter] = number;
    return `${this.#fileId}${this.#round > 1 ? `.${this.#round}` : ''}-${letter}${digits(number)}`;
  }
}

/** What a screen reader says, since it is given neither the marker nor the colour. */
function nameOf({ kind, source: { oldLine, newLine } }: ShownLine, side?: Side): string {
  const number = side === 'old' ? oldLine : (newLine ?? oldLine);
  return number === null ? NAMES[kind] : `${NAMES[kind]} ${digits(number)}`;
}

function endHtml({ end, hasOddEnd }: ShownLine): string {
  if (end && !hasOddEnd) return '';
  return `<span class="line_end" data-shown="${end ?? 'No newline at end of file'}"></span>`;
}
