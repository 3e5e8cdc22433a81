// Starting to parse in the middle of a saved log.
import { type LineParser, LineReader } from '../../streams/core/input/line-reader.js';
import {
  type LogForm,
  type LogOptions,
  type LogPart,
  openLogParser,
} from '../../streams/log/any-log.js';
import { findOpening } from '../../streams/log/arch/boundary.js';
import type { Checkpoint } from '../../streams/log/checkpoint.js';
import type { LogFile } from './log-file.js';

/** Enough to see that `start` is the first byte of a line, even behind a byte-order mark. */
const GIT_LEAD_IN = 8;
/** An Arch log's start is judged by the log before it, which may be as large as the limit allows. */
const ARCH_LEAD_IN = 32 * 1024 * 1024;

/** A parser that gives no events and tells only where records start. */
export function openScanner(options: LogOptions, part: LogPart): ReturnType<typeof openLogParser> {
  return openLogParser(() => undefined, { ...options, start: Infinity, end: Infinity }, part);
}

/** The form of the log's first record. */
async function readForm(file: LogFile, options: LogOptions): Promise<LogForm | undefined> {
  const forms: LogForm[] = [];
  const scanner = openScanner(options, { onRecord: (_, form) => forms.push(form) });
  for await (const chunk of file.read(0)) {
    scanner.write(chunk);
    if (forms.length > 0) return forms[0];
  }
  scanner.end();
  return forms[0];
}

/** Where to begin parsing so as to find every record from `start` on; undefined for the top. */
export async function seek(
  file: LogFile,
  start: number,
  options: LogOptions,
): Promise<LogPart['within']> {
  const form = start > GIT_LEAD_IN ? await readForm(file, options) : undefined;
  if (!form || (form.kind !== 'arch' && form.isReadFromTop)) return undefined;
  const leadIn = form.kind === 'arch' ? ARCH_LEAD_IN : GIT_LEAD_IN;
  // Even, for UTF-16.
  const offset = start - leadIn - (start % 2);
  if (offset <= 0) return undefined;
  return { form, origin: { offset, line: 0, layout: await file.layout(options.encoding) } };
}

/**
 * Where to go on from a checkpoint; undefined if nothing has been appended. When what was appended
 * does not start a record, it is the rest of the last one, which must then be read again.
 */
export async function resumeOffset(
  file: LogFile,
  { offset, lastRecord }: Checkpoint,
  options: LogOptions & { follow?: boolean | undefined },
): Promise<number | undefined> {
  if (lastRecord === undefined) return offset;
  const appended: { text: string; offset: number }[] = [];
  const firstLine: LineParser = {
    colouredLine: /^/,
    endsAtNul: () => true,
    line(line) {
      line.skipBom();
      if (appended.length === 0 && !line.isEmpty)
        appended.push({ text: line.copy(), offset: line.offset });
    },
    end: () => undefined,
  };
  const origin = { offset, line: 0, layout: await file.layout(options.encoding) };
  const reader = new LineReader(
    firstLine,
    () => appended.push({ text: '', offset }),
    options,
    origin,
  );
  for await (const chunk of file.read(offset)) {
    reader.write(chunk);
    if (appended.length > 0) break;
  }
  // A writer that is still at work may be in the middle of the line.
  if (!options.follow) reader.end();
  const [first] = appended;
  if (!first) return undefined;
  const isArch = (await readForm(file, options))?.kind === 'arch';
  const next = isArch ? undefined : await nextRecord(file, lastRecord, options);
  const startsRecord = isArch
    ? findOpening(first.text) === 0
    : next !== undefined && next >= offset && next <= first.offset;
  return startsRecord && lastRecord < offset ? offset : lastRecord;
}

/** The offset of the first record that starts past `start`. */
async function nextRecord(
  file: LogFile,
  start: number,
  options: LogOptions,
): Promise<number | undefined> {
  const within = await seek(file, start, options);
  const later: number[] = [];
  const onRecord = (offset: number): unknown => offset > start && later.push(offset);
  const scanner = openScanner(options, { within, onRecord });
  for await (const chunk of file.read(within?.origin.offset ?? 0)) {
    scanner.write(chunk);
    if (later.length > 0) return later[0];
  }
  scanner.end();
  return later[0];
}
