// CommonJS, because only a plain `require` both waits until it is needed and is seen by bundlers.
import type Iconv from 'iconv-lite';

export declare const loadIconv: () => typeof Iconv;

let iconv: unknown;

// The build makes this file from iconv-lite.
exports.loadIconv = (): unknown => (iconv ??= require('./iconv-lite.cjs') as unknown);
