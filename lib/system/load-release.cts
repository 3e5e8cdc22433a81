// CommonJS, for the reason given in streams/core/input/load-iconv.cts.
export declare const loadRelease: () => string;

exports.loadRelease = (): string =>
  (require('../../../package.json') as { version: string }).version;
