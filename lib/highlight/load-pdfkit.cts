// CommonJS, for the reason given in streams/core/load-iconv.cts.
import type PdfKit from 'pdfkit';

export type Face = 'regular' | 'bold' | 'italic';

/** Undefined where the optional package is not installed. */
export declare const loadPdfKit: () => typeof PdfKit | undefined;

/** DejaVu Sans Mono, in base64. */
export declare const loadFonts: () => Record<Face, string>;

exports.loadPdfKit = (): unknown => {
  // The `try` also tells a bundler that the package may be absent.
  try {
    return require('pdfkit');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    return undefined;
  }
};

// The build makes this file.
exports.loadFonts = (): unknown => require('./fonts.cjs');
