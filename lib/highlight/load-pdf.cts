// CommonJS, for the reason given in streams/core/input/load-iconv.cts. The build makes both files.
import type PdfKit from 'pdfkit';

export type Face = 'regular' | 'bold' | 'italic';

export declare const loadPdfKit: () => typeof PdfKit;

/** DejaVu Sans Mono, in base64. */
export declare const loadFonts: () => Record<Face, string>;

exports.loadPdfKit = (): unknown => require('./pdfkit.cjs') as unknown;

exports.loadFonts = (): unknown => require('./fonts.cjs') as unknown;
