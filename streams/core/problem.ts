import type { Emit } from './core.js';
import { type ErrorCode, type Position, RevstreamError } from './error.js';
import type { ParseOptions } from './options.js';

/** A damaged record, reported in place of an error under `onError: 'emit'`. */
export interface ProblemEvent {
  type: 'problem';
  code: ErrorCode;
  message: string;
  /** Counted from 1. */
  line: number;
  /** That line's first byte in the input. */
  offset: number;
}

/** Throws, or emits a problem and returns, after which the parser skips to its next record. */
export type Report = (code: ErrorCode, reason: string, at: Position) => void;

export function createReport(emit: Emit<ProblemEvent>, { onError }: ParseOptions): Report {
  return (code, reason, { line, offset }) => {
    if (onError !== 'emit') throw new RevstreamError(code, reason, { line, offset });
    emit({ type: 'problem', code, message: reason, line, offset });
  };
}
