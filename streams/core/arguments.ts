// What a public function checks first, because plain JavaScript can pass anything.
import { type ErrorCode, RevstreamError } from './error.js';
import { nearestName } from './nearest-name.js';
import type { ParseOptions, StageOptions } from './options.js';

const isString = (value: unknown): boolean => typeof value === 'string';
const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A test, and the words that complete "must be ...". */
const KINDS = {
  string: [isString, 'a string'],
  strings: [(value) => Array.isArray(value) && value.every(isString), 'an array of strings'],
  stringOrStrings: [(value) => [value].flat().every(isString), 'a string or an array of strings'],
  iterable: [(value) => Symbol.iterator in Object(value), 'an array or another iterable'],
  object: [isObject, 'an object'],
  function: [(value) => typeof value === 'function', 'a function'],
  signal: [(value) => isObject(value) && 'aborted' in value, 'an AbortSignal'],
} satisfies Record<string, [(value: unknown) => boolean, string]>;

type Kind = keyof typeof KINDS;

/** Every option by name. `other` is a flag, or a value that is checked where it is used. */
export type OptionKinds<Options> = Readonly<Record<keyof Options, Kind | 'other'>>;

export const STAGE_OPTIONS: OptionKinds<StageOptions> = { signal: 'signal' };

export const PARSE_OPTIONS: OptionKinds<ParseOptions> = {
  ...STAGE_OPTIONS,
  encoding: 'other',
  onError: 'other',
  maxLineLength: 'other',
};

export const TEXT_OPTIONS = { ...STAGE_OPTIONS, bytes: 'other' } as const;

const warned = new Set<string>();

export function checkArgument<Value>(
  name: string,
  value: Value,
  kind: Kind,
  code: ErrorCode = 'BAD_OPTION',
): Value {
  const [test, wanted] = KINDS[kind];
  if (test(value)) return value;
  throw new RevstreamError(code, `${name} must be ${wanted}, not ${describe(value)}`);
}

/** Gives the options without those that are null. An unknown one earns a warning, once. */
export function checkOptions<Options extends object>(
  caller: string,
  given: Options | undefined,
  kinds: OptionKinds<NoInfer<Options>>,
): Options {
  // `texts.map(parseDiffSync)` passes a number here, which means nothing.
  if (!isObject(given)) {
    if (isString(given)) warn(`${caller} takes its options as an object, and ignores a string`);
    return {} as Options;
  }
  let options = given;
  for (const [name, value] of Object.entries(given)) {
    const kind = Object.hasOwn(kinds, name) ? kinds[name as keyof Options] : undefined;
    if (value === undefined) continue;
    if (kind === undefined) {
      const nearest = nearestName(name, Object.keys(kinds));
      warn(`${caller} has no option ${JSON.stringify(name)}; the nearest is "${nearest}"`);
    } else if (kind !== 'other' && (value === null || value === false)) {
      options = { ...options, [name]: undefined };
    } else if (kind !== 'other') {
      checkArgument(name, value, kind);
    }
  }
  return options;
}

/** The same for a stage, which is easily given its input in their place. `whole` takes that. */
export function checkStageOptions<Options extends object>(
  stage: string,
  given: Options | undefined,
  kinds: OptionKinds<NoInfer<Options>>,
  whole = `${stage}Sync`,
): Options {
  const value = Object(given) as object;
  if (Symbol.iterator in value || Symbol.asyncIterator in value || value instanceof ArrayBuffer) {
    const reason = `${stage}() takes options, not its input: pipe that into the stage, or give it whole to ${whole}()`;
    throw new RevstreamError('BAD_OPTION', reason);
  }
  return checkOptions(stage, given, kinds);
}

function warn(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  process.emitWarning(message, { type: 'RevstreamWarning', code: 'UNKNOWN_OPTION' });
}

function describe(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (Array.isArray(value)) return 'this array';
  if (ArrayBuffer.isView(value)) return 'bytes';
  return isObject(value) ? 'an object' : `a ${typeof value}`;
}
