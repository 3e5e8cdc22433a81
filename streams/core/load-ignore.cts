// CommonJS, for the reason given in input/load-iconv.cts.
import type Ignore from 'ignore';

export declare const loadIgnore: () => typeof Ignore;

let ignore: unknown;

exports.loadIgnore = (): unknown => (ignore ??= require('ignore') as unknown);
