// CommonJS, for the reason given in core/input/load-iconv.cts.
import type * as Jsdiff from 'diff';

export declare const loadJsdiff: () => typeof Jsdiff;

let jsdiff: unknown;

exports.loadJsdiff = (): unknown => (jsdiff ??= require('diff') as unknown);
