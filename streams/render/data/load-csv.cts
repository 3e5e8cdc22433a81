// CommonJS, for the reason given in core/input/load-iconv.cts.
import type * as Csv from 'csv-stringify/sync';

export declare const loadCsv: () => typeof Csv;

let csv: unknown;

exports.loadCsv = (): unknown => (csv ??= require('csv-stringify/sync') as unknown);
