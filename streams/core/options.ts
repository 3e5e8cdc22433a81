import { RevstreamError } from './error.js';

export interface StageOptions {
  /** Destroys the stream, and ends whatever it started, when aborted. */
  signal?: AbortSignal | undefined;
}

/** What every stage that takes bytes accepts. */
export interface ParseOptions extends StageOptions {
  /** How to read a line that is not UTF-8; `windows-1252` by default. */
  encoding?: string | undefined;
  /** `throw` (the default) fails the stream; `emit` gives a `problem` event and carries on. */
  onError?: 'throw' | 'emit' | undefined;
  /** The longest line, in bytes without its line feed; 32 MiB by default. */
  maxLineLength?: number | undefined;
}

export const DEFAULT_MAX_LINE_LENGTH = 32 * 1024 * 1024;

/** Checks an option that must be a whole number of at least `least`, or Infinity. */
export function countOption(
  name: string,
  value: number | undefined,
  fallback: number,
  least = 1,
): number {
  if (value === undefined) return fallback;
  if (value >= least && (Number.isInteger(value) || value === Infinity)) return value;
  throw new RevstreamError(
    'BAD_OPTION',
    `${name} must be a whole number of at least ${least}, not ${String(value)}`,
  );
}

/** Checks an option that must be one of `choices`; the first is the default. */
export function choiceOption<const Choice extends string>(
  name: string,
  value: string | undefined,
  choices: readonly [Choice, ...Choice[]],
): Choice {
  const choice = value === undefined ? choices[0] : choices.find((known) => known === value);
  if (choice !== undefined) return choice;
  throw new RevstreamError(
    'BAD_OPTION',
    `${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}`,
  );
}

/** Checks an option that must be true or false, and is false by default. */
export function flagOption(name: string, value: unknown = false): boolean {
  if (typeof value === 'boolean') return value;
  throw new RevstreamError(
    'BAD_OPTION',
    `${name} must be true or false, not ${JSON.stringify(value)}`,
  );
}
