// Pages of fixed-width rows, drawn by pdfkit.
import type { Emit } from '../../streams/core/core.js';
import { type Face, loadFonts, loadPdfKit } from './load-pdf.cjs';

/** Text of one look within a row. */
export interface Piece {
  column: number;
  text: string;
  face: Face;
  colour: string | undefined;
}

interface SheetOptions {
  title: string;
  size: 'a4' | 'letter';
  hasGutter: boolean;
}

/** pdfkit has no public way to ask what its current font holds. The build fixes its version. */
interface WithFont {
  _font: { font: { hasGlyphForCodePoint(code: number): boolean } };
}

// In points.
const PAGE_SIZES = { a4: [595.28, 841.89], letter: [612, 792] } as const;
const MARGIN = 42;
const FIRST_ROW = MARGIN + 24;
const FONT_SIZE = 8;
const SMALL_SIZE = 6.5;
const ROW_HEIGHT = 11;
const GUTTER = 18;
/** DejaVu Sans Mono's advance, as a share of its size. */
const ADVANCE = 1233 / 2048;

const [INK, FAINT, RULE] = ['#1f2328', '#7d858f', '#d0d4d9'];

/** Latin, Greek and Cyrillic, which every face has. The slanted and bold ones lack much else. */
export const COMMON_TEXT = /^[ -~\xa0-\u017f\u0384-\u03ce\u0400-\u045f\u2010-\u2026]*$/;

// pdfkit's types know only the list that turns features on.
const NO_LIGATURES = { liga: false } as unknown as PDFKit.Mixins.OpenTypeFeatures[];
const TEXT_OPTIONS = { lineBreak: false, features: NO_LIGATURES };

export class PdfSheet {
  /** How many characters fit in a row. */
  readonly columns: number;
  /** The characters so far that were drawn as boxes. */
  readonly missing = new Set<string>();
  readonly #emit: Emit<Buffer>;
  readonly #document: PDFKit.PDFDocument;
  readonly #title: string;
  readonly #left: number;
  readonly #width: number;
  readonly #height: number;
  #pageCount = 0;
  #y = Infinity;

  constructor(emit: Emit<Buffer>, { title, size, hasGutter }: SheetOptions) {
    const Document = loadPdfKit();
    [this.#width, this.#height] = PAGE_SIZES[size];
    this.#emit = emit;
    this.#title = title;
    this.#left = MARGIN + (hasGutter ? GUTTER : 0);
    this.columns = Math.floor((this.#width - MARGIN - this.#left) / (FONT_SIZE * ADVANCE));
    this.#document = new Document({
      size: [this.#width, this.#height],
      margin: 0,
      autoFirstPage: false,
      // The default font is a file of pdfkit's, which the build leaves out.
      font: '',
      pdfVersion: '1.5',
      // The cache holds every word ever drawn.
      fontLayoutCache: false,
      info: { Creator: 'revstream', ...(title && { Title: title }) },
    });
    for (const [face, font] of Object.entries(loadFonts())) {
      this.#document.registerFont(face, Buffer.from(font, 'base64'));
    }
  }

  /** `label` stands in the gutter; a row that continues the one above gets a hook there. */
  addRow(pieces: readonly Piece[], label: string | undefined, isContinued: boolean): void {
    if (this.#y + ROW_HEIGHT > this.#height - MARGIN) this.#addPage();
    const [left, y] = [this.#left, this.#y];
    if (label !== undefined) this.#drawSmall(label, left - 8, y + 1.2);
    if (isContinued) {
      const hook = this.#document.moveTo(left - 13, y + 1).lineTo(left - 13, y + 5);
      hook.lineTo(left - 8, y + 5).stroke(FAINT);
    }
    for (const { column, text, face, colour = INK } of pieces) {
      if (text.trim() === '') continue;
      this.#document.fillColor(colour).fontSize(FONT_SIZE);
      this.#draw(text, face, left + column * FONT_SIZE * ADVANCE, y);
    }
    this.#y += ROW_HEIGHT;
  }

  end(): void {
    if (this.#pageCount === 0) this.#addPage();
    this.#document.end();
    this.#drain();
  }

  #addPage(): void {
    const right = this.#width - MARGIN;
    this.#document.addPage().lineWidth(0.5);
    this.#drain();
    this.#drawSmall(`Page ${++this.#pageCount}`, right, MARGIN + 1.2);
    const room = this.columns - 14;
    const characters = Array.from(this.#title);
    const title = characters.length > room ? `…${characters.slice(-room).join('')}` : this.#title;
    this.#document.fillColor(INK).fontSize(FONT_SIZE);
    if (title) this.#draw(title, 'bold', MARGIN, MARGIN);
    this.#document
      .moveTo(MARGIN, MARGIN + 14)
      .lineTo(right, MARGIN + 14)
      .stroke(RULE);
    this.#y = FIRST_ROW;
  }

  #drawSmall(text: string, right: number, y: number): void {
    this.#document.fillColor(FAINT).fontSize(SMALL_SIZE);
    this.#draw(text, 'regular', right - text.length * SMALL_SIZE * ADVANCE, y);
  }

  #draw(text: string, face: Face, x: number, y: number): void {
    const document = this.#document;
    if (COMMON_TEXT.test(text)) {
      document.font(face).text(text, x, y, TEXT_OPTIONS);
      return;
    }
    // A character that the font lacks is drawn as a box, but is still there to copy and to find.
    // Readers place it by the transform and the font around the mark, where pdfkit has the page
    // upside down and no font. The page's number has put one among its resources.
    const [font = ''] = Object.keys(document.page.fonts as object);
    const flip = (): PDFKit.PDFDocument => document.save().transform(1, 0, 0, -1, 0, this.#height);
    flip().addContent(`/${font} ${FONT_SIZE} Tf`).markContent('Span', { actual: text });
    flip().font('regular').text(text, x, y, TEXT_OPTIONS).restore();
    document.endMarkedContent().restore();
    const glyphs = (document as unknown as WithFont)._font.font;
    for (const [character] of text.matchAll(/\P{Default_Ignorable_Code_Point}/gu)) {
      if (!glyphs.hasGlyphForCodePoint(character.codePointAt(0) ?? 0)) this.missing.add(character);
    }
  }

  #drain(): void {
    for (let bytes; (bytes = this.#document.read() as Buffer | null);) this.#emit(bytes);
  }
}
