// The meaning of a patch log's headers.
import { type ErrorCode, quote, RevstreamError } from '../../core/error.js';
import { detach } from '../../core/strings.js';
import { unescapePika } from '../../tla/escapes.js';
import { joinSummary, parseCreator, parseStandardDate } from '../../tla/fields.js';
import { isFullRevision, levelOf } from '../../tla/names.js';
import type { ChangedPath, Header, RevisionEvent } from '../events.js';

export interface HeaderLine {
  text: string;
  line: number;
  offset: number;
}

/** A header with the line that it starts on. */
export interface Field extends Header {
  /** The name in lower case, as tla matches it. */
  key: string;
  at: HeaderLine;
}

export interface HeaderBlock {
  start: HeaderLine;
  fields: Field[];
  /** The first line that is neither a header nor the continuation of one. */
  stray: HeaderLine | undefined;
}

export interface HeaderSettings {
  encoding: string;
  maxListLength: number;
}

const PATH_LISTS = new Map<string, Pick<ChangedPath, 'status' | 'directory'>>([
  ['new-files', { status: 'added' }],
  ['new-directories', { status: 'added', directory: true }],
  ['removed-files', { status: 'deleted' }],
  ['removed-directories', { status: 'deleted', directory: true }],
  ['renamed-files', { status: 'renamed' }],
  ['renamed-directories', { status: 'renamed', directory: true }],
  ['modified-files', { status: 'modified' }],
  ['modified-directories', { status: 'modified', directory: true }],
]);

const HEADER_NAME = /^[^\s:][^:]*(?=:)/;
/** The day of the month and the time. The names around them can be in any language. */
const LOCAL_DATE = /(?<!\d)(\d\d?)\D{1,4}(\d\d:\d\d:\d\d)/;
const DAY_MS = 24 * 60 * 60 * 1000;

export function readHeaderBlock(start: HeaderLine, lines: readonly HeaderLine[]): HeaderBlock {
  const block: HeaderBlock = { start, fields: [], stray: undefined };
  let field: Field | undefined;
  for (const at of lines) {
    const name = HEADER_NAME.exec(at.text)?.[0];
    if (name !== undefined) {
      field = { name, key: name.toLowerCase(), value: at.text.slice(name.length + 1).trim(), at };
      block.fields.push(field);
    } else if (field && /^[ \t]/.test(at.text)) {
      field.value += `\n${at.text.trim()}`;
    } else {
      block.stray ??= at;
    }
  }
  return block;
}

export function findField({ fields }: HeaderBlock, key: string): Field | undefined {
  return fields.find((field) => field.key === key);
}

/** The full name that the block gives its revision, which may not be a valid one. */
export function claimedId(block: HeaderBlock): string {
  const value = (key: string): string => findField(block, key)?.value ?? '';
  return `${value('archive')}/${value('revision')}`;
}

function fault(code: ErrorCode, reason: string, { line, offset }: HeaderLine): RevstreamError {
  return new RevstreamError(code, reason, { line, offset });
}

/** The revision that these headers describe, with an empty body. Throws if they are damaged. */
export function toRevision(block: HeaderBlock, settings: HeaderSettings): RevisionEvent {
  const { start, fields, stray } = block;
  if (stray) throw fault('BAD_HEADER', `${quote(stray.text)} is not a header`, stray);
  const used = new Set<Field | undefined>();
  const use = (field: Field | undefined): Field | undefined => {
    used.add(field);
    return field;
  };
  // Authors can repeat a header. tla shows their Creator and Summary, but the facts are its own.
  const first = (key: string): Field | undefined => use(findField(block, key));
  const last = (key: string): string =>
    use(fields.findLast((field) => field.key === key))?.value ?? '';

  for (const name of ['Revision', 'Archive']) {
    if (!first(name.toLowerCase()))
      throw fault('BAD_HEADER', `the log has no ${name} header`, start);
  }
  const id = detach(checkRevision(claimedId(block), start));
  const date = readDate(first('standard-date'));
  const timezone = date && timezoneOf(findField(block, 'date')?.value ?? '', date);
  const revision: RevisionEvent = {
    type: 'revision',
    system: 'arch',
    id,
    summary: joinSummary([last('summary')]),
    body: '',
    ...parseCreator(last('creator')),
    date,
    ...(timezone && { timezone }),
    offset: start.offset,
    headers: [],
    paths: [],
    kind: levelOf(id) === 'base-0' ? 'import' : 'changeset',
    merged: listOf(first('new-patches'), settings).filter((name) => name !== id),
  };
  const ancestor = first('continuation-of');
  if (ancestor) {
    revision.kind = 'tag';
    revision.continuationOf = detach(checkRevision(ancestor.value, ancestor.at));
  }
  for (const field of fields) {
    if (PATH_LISTS.has(field.key)) addPaths(revision.paths, field, settings);
    else if (!used.has(field)) revision.headers.push({ name: field.name, value: field.value });
  }
  return revision;
}

function checkRevision(name: string, at: HeaderLine): string {
  if (isFullRevision(name)) return name;
  throw fault('BAD_NAME', `${quote(name)} is not the full name of an Arch revision`, at);
}

function readDate(field: Field | undefined): string | null {
  if (!field) return null;
  const date = parseStandardDate(field.value);
  if (date !== undefined) return date;
  const reason = `the date ${quote(field.value)} is not like "2005-05-08 14:53:02 GMT"`;
  throw fault('BAD_DATE', reason, field.at);
}

/** Zone names such as BST are ambiguous, so the zone is the distance between the two dates. */
function timezoneOf(localDate: string, utcDate: string): string | undefined {
  const [, day, time = ''] = LOCAL_DATE.exec(localDate) ?? [];
  const onUtcDay = Date.parse(`${utcDate.slice(0, 11)}${time}Z`);
  const local = [onUtcDay, onUtcDay - DAY_MS, onUtcDay + DAY_MS].find(
    (candidate) => new Date(candidate).getUTCDate() === Number(day),
  );
  if (local === undefined) return undefined;
  const minutes = Math.round((local - Date.parse(utcDate)) / 6e4);
  if (!(Math.abs(minutes) <= 14 * 60)) return undefined;
  const distance = new Date(Math.abs(minutes) * 6e4).toISOString().slice(11, 16);
  return (minutes < 0 ? '-' : '+') + distance;
}

function listOf(field: Field | undefined, { maxListLength }: HeaderSettings): string[] {
  if (!field) return [];
  const words: string[] = [];
  for (const [word] of field.value.matchAll(/[^ \t\r\n]+/g)) {
    if (words.push(detach(word)) > maxListLength) throw tooMany(field, maxListLength);
  }
  return words;
}

function tooMany({ at }: Field, limit: number): RevstreamError {
  return fault('LIMIT_EXCEEDED', `the log lists more than ${limit} names (maxRecordLength)`, at);
}

function addPaths(paths: ChangedPath[], field: Field, settings: HeaderSettings): void {
  const change = PATH_LISTS.get(field.key);
  const names = listOf(field, settings).map((word) => {
    try {
      return unescapePika(word.startsWith('./') ? word.slice(2) : word, settings.encoding);
    } catch (error) {
      throw fault('BAD_ESCAPE', (error as RevstreamError).reason, field.at);
    }
  });
  if (paths.length + names.length > settings.maxListLength) {
    throw tooMany(field, settings.maxListLength);
  }
  let oldPath: string | undefined;
  for (const path of names) {
    if (change?.status !== 'renamed') {
      paths.push({ path, ...change });
    } else if (oldPath === undefined) {
      oldPath = path;
    } else {
      paths.push({ path, oldPath, ...change });
      oldPath = undefined;
    }
  }
  if (oldPath !== undefined) {
    throw fault('BAD_HEADER', `${field.name} gives no new name for ${quote(oldPath)}`, field.at);
  }
}
