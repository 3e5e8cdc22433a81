/** Why something failed. Codes are stable; docs/reference.md explains each. */
export type ErrorCode =
  // Input
  | 'WRONG_FORMAT'
  | 'UNSUPPORTED_FORMAT'
  | 'TRUNCATED'
  | 'BAD_ENCODING'
  | 'BAD_COMPRESSION'
  | 'BAD_HEADER'
  | 'BAD_HUNK'
  | 'BAD_RECORD'
  | 'BAD_DATE'
  | 'BAD_NAME'
  | 'BAD_ESCAPE'
  | 'BAD_EVENT'
  | 'DOES_NOT_APPLY'
  | 'BINARY_INPUT'
  | 'LIMIT_EXCEEDED'
  // Trees, archives and repositories
  | 'NOT_FOUND'
  | 'NOT_A_TREE'
  | 'BAD_ARCHIVE'
  | 'BAD_CHECKSUM'
  | 'BAD_HISTORY'
  | 'UNSAFE_PATH'
  // Jobs
  | 'BAD_CHECKPOINT'
  | 'SOURCE_CHANGED'
  | 'JOB_RUNNING'
  | 'BAD_DATABASE'
  // The caller and the machine
  | 'BAD_OPTION'
  | 'TOOL_MISSING'
  | 'TOOL_FAILED'
  | 'IO_FAILED';

export interface Position {
  /** Counted from 1. */
  line: number;
  /** The line's first byte in the input, counted from 0. */
  offset: number;
}

export interface ErrorDetails {
  line?: number | undefined;
  offset?: number | undefined;
  path?: string | undefined;
  stderr?: string | undefined;
  cause?: unknown;
}

/** The one error type. Its message is the reason, led by the path and line where they are known. */
export class RevstreamError extends Error {
  override readonly name = 'RevstreamError';
  readonly code: ErrorCode;
  /** The sentence that names the cause, without the place. */
  readonly reason: string;
  readonly line: number | undefined;
  readonly offset: number | undefined;
  readonly path: string | undefined;
  /** What a failed tool printed. */
  readonly stderr: string | undefined;

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    const { line, offset, path, stderr, cause } = details;
    const place = (path === undefined ? '' : `${path}: `) + (line ? `line ${line}: ` : '');
    super(place + reason, cause === undefined ? undefined : { cause });
    this.code = code;
    this.reason = reason;
    this.line = line;
    this.offset = offset;
    this.path = path;
    this.stderr = stderr;
  }
}

/** Names the file in an error from a parser, which only knows lines. Other errors pass as they are. */
export function withPath(error: unknown, path: string): unknown {
  if (!(error instanceof RevstreamError) || error.path !== undefined) return error;
  const { code, reason, line, offset, stderr, cause } = error;
  return new RevstreamError(code, reason, { line, offset, path, stderr, cause });
}

/** A short, printable quotation of input for a message. */
export function quote(text: string): string {
  return escapeC1(JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text));
}

/** JSON leaves these controls as they are, and a terminal obeys them. */
export function escapeC1(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}
