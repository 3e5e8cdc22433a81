// CommonJS, for the reason given in core/input/load-iconv.cts.
import type Libmime from 'libmime';
import type * as Libqp from 'libqp';

export declare const loadLibmime: () => typeof Libmime;
export declare const loadLibqp: () => typeof Libqp;

let libmime: unknown;
let libqp: unknown;

exports.loadLibmime = (): unknown => (libmime ??= require('libmime') as unknown);
exports.loadLibqp = (): unknown => (libqp ??= require('libqp') as unknown);
