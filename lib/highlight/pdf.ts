import type { Core, Emit } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import { choiceOption, type StageOptions } from '../../streams/core/options.js';
import { count } from '../../streams/core/strings.js';
import type { LineEvent } from '../../streams/core/tokens.js';
import { describeNote, openRenderer, type RenderEvent } from '../../streams/render/renderer.js';
import { printable } from '../../streams/render/text/printable.js';
import { PALETTE, type Role, roleOf } from '../../streams/render/text/roles.js';
import type { Face } from './load-pdf.cjs';
import { COMMON_TEXT, type Piece, PdfSheet } from './pdf-sheet.js';

export interface PdfOptions extends StageOptions {
  /** Stands at the top of each page. */
  title?: string | undefined;
  lineNumbers?: boolean | undefined;
  paper?: 'a4' | 'letter' | undefined;
  /** Told at the end if the font lacks characters; `process.emitWarning` by default. */
  onWarning?: ((message: string) => void) | undefined;
}

const TAB_WIDTH = 8;
const MAX_NAMED = 5;
const FACES: Partial<Record<Role, Face>> = { comment: 'italic', funcdef: 'bold', keyword: 'bold' };

export function openPdfRenderer(
  emit: Emit<Buffer>,
  {
    title = '',
    lineNumbers = false,
    paper,
    onWarning = (message) => process.emitWarning(message),
  }: PdfOptions = {},
): Core<RenderEvent, Buffer> {
  const size = choiceOption('paper', paper, ['a4', 'letter']);
  const sheet = new PdfSheet(emit, { title: oneLine(title), size, hasGutter: lineNumbers });
  const writeLine = (line: Pick<LineEvent, 'tokens'>, label?: string): void => {
    for (const row of wrap(line, sheet.columns)) {
      sheet.addRow(row.pieces, row.isContinued ? undefined : label, row.isContinued);
    }
  };
  const refuse = (): never => {
    throw new RevstreamError('BAD_EVENT', 'renderPdf takes only line events');
  };
  return openRenderer('renderPdf', {
    lines: () => ({ write: (line) => writeLine(line, lineNumbers ? `${line.number}` : undefined) }),
    patches: refuse,
    annotations: refuse,
    note: (event) => writeLine({ tokens: [{ kind: 'Label', text: describeNote(event) }] }),
    end() {
      sheet.end();
      if (sheet.missing.size > 0) onWarning(describeMissing([...sheet.missing]));
    },
  });
}

function describeMissing(characters: string[]): string {
  const named = characters.slice(0, MAX_NAMED).map((character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    return `${character} (U+${code})`;
  });
  const more = characters.length > MAX_NAMED ? ' and others' : '';
  return `the PDF shows a box for ${count(characters.length, 'character')} that its font lacks: ${named.join(', ')}${more}`;
}

function oneLine(text: string): string {
  return printable(text).replaceAll('\n', '^J');
}

/** Breaks a line into rows of at most `columns` characters, with its tabs turned into spaces. */
function* wrap(
  { tokens }: Pick<LineEvent, 'tokens'>,
  columns: number,
): Generator<{ pieces: Piece[]; isContinued: boolean }> {
  let pieces: Piece[] = [];
  let width = 0;
  let isContinued = false;
  let wasCommon = true;
  for (const token of tokens) {
    const role = roleOf(token);
    const colour = role && PALETTE[role].light;
    const face = (role && FACES[role]) ?? 'regular';
    for (const character of oneLine(token.text)) {
      const cells = character === '\t' ? ' '.repeat(TAB_WIDTH - (width % TAB_WIDTH)) : [character];
      const advance = /\p{Mn}/u.test(character) ? 0 : 1;
      // The box for a character that the font lacks has another width, so rare ones stand alone.
      const isCommon = character === '\t' || COMMON_TEXT.test(character);
      for (const cell of cells) {
        if (width + advance > columns) {
          yield { pieces, isContinued };
          [pieces, width, isContinued] = [[], 0, true];
        }
        const last = pieces.at(-1);
        const isAlike = isCommon && wasCommon && last?.face === face && last.colour === colour;
        if (last && (isAlike || advance === 0)) last.text += cell;
        else pieces.push({ column: width, text: cell, face, colour });
        width += advance;
        wasCommon = isCommon;
      }
    }
  }
  yield { pieces, isContinued };
}
