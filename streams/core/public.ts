// What every entry point exports beside its own part.
export { type ErrorCode, RevstreamError } from './error.js';
export type { ParseOptions, StageOptions } from './options.js';
export type { ProblemEvent } from './problem.js';
export type { Source } from './node/source.js';
export type { Stage } from './node/stage.js';
