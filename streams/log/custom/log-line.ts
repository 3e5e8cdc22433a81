import type { Position } from '../../core/error.js';
import { isListingLine } from '../record/path-listing.js';
import type { HeldLine } from '../record/record-reader.js';

/** A line that waits until later ones have shown what it is. */
export interface LogLine extends Position {
  /** Without colours. */
  text: string;
  endsInNul: boolean;
  /** It has lost a `---` that a diffstat follows. That is git's, unless a message quotes both. */
  hasRule?: boolean;
  /** Its bytes, where it may prove to be a diff's. */
  held: HeldLine | undefined;
}

export const RULE = '---';

/** The lines of git's diff but those of hunks, whose first character tells them. */
export const DIFF_HEADER_LINE =
  /^(diff --|@@+ -\d|\\ |(---|\+\+\+) \S|index [\da-f,]+\.\.|((old|new|new file|deleted file) )?mode \d{6}|(dis)?similarity index \d|(rename|copy) (from|to) |Binary files |GIT binary patch$|(literal|delta) \d+$|Submodule \S)/;

export function isListed(line: Pick<LogLine, 'text' | 'endsInNul'> | undefined): boolean {
  return line !== undefined && isListingLine(line.text, line);
}

/** The text of some lines, with the line feeds and NULs between them. */
export function joinLines(lines: readonly LogLine[], from = 0, to = lines.length): string {
  let text = lines[from]?.text ?? '';
  for (let index = from + 1; index < to; index++) {
    const { hasRule, endsInNul } = lines[index - 1] ?? {};
    text += (hasRule ? RULE : '') + (endsInNul ? '\0' : '\n') + (lines[index]?.text ?? '');
  }
  return text;
}
