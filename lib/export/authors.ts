// Who made a revision, and when, in git's form.
import { quote, RevstreamError } from '../../streams/core/error.js';
import type { Line } from '../../streams/core/input/line.js';
import { LineReader } from '../../streams/core/input/line-reader.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import type { Report } from '../../streams/core/problem.js';
import { parseAll } from '../../streams/core/run.js';
import type { RevisionEvent } from '../../streams/log/events.js';
import { parseCreator } from '../../streams/tla/fields.js';

/** From a creator's whole id, address or name to `Name <address>`. */
export type AuthorMap = Readonly<Record<string, string>>;

const IDENTITY = /^[^<>\n]*<[^<>\n]*>$/;

export function checkAuthors(authors: AuthorMap): void {
  if (Object.prototype.toString.call(authors) !== '[object Object]') {
    throw new RevstreamError('BAD_OPTION', 'authors must be an object of "Name <address>" values');
  }
  for (const [old, author] of Object.entries(authors)) {
    if (IDENTITY.test(author)) continue;
    const reason = `the author for ${quote(old)} must be like "Name <address>"`;
    throw new RevstreamError('BAD_OPTION', reason);
  }
}

/** Reads lines of `old = Name <address>`, as git's other importers do. */
export function parseAuthors(bytes: Buffer, encoding: string): AuthorMap {
  const entries = parseAll<[string, string]>((emit) => {
    const refuse: Report = (_, reason, { line }) => {
      throw new RevstreamError('BAD_OPTION', reason, { line });
    };
    function readEntry(text: string, line: Line): void {
      if (text === '' || text.startsWith('#')) return;
      const equals = text.lastIndexOf('=', text.lastIndexOf('<'));
      const author = text.slice(equals + 1).trim();
      if (equals > 0 && IDENTITY.test(author)) emit([text.slice(0, equals).trim(), author]);
      else refuse('BAD_RECORD', `${quote(text)} is not like "old = Name <address>"`, line);
    }
    function readLine(line: Line): void {
      // A lone CR ends a line too, or a first comment would hide all of such a file.
      for (const text of line.copy().split('\r')) readEntry(text.trim(), line);
    }
    return new LineReader({ line: readLine, end: () => undefined }, refuse, { encoding });
  }, bytes);
  return Object.fromEntries(entries);
}

export class Authors {
  readonly #map: AuthorMap;
  readonly #unmatched: Set<string>;

  constructor(map: AuthorMap = {}) {
    this.#map = map;
    this.#unmatched = new Set(Object.keys(map));
  }

  signatureOf(log: RevisionEvent): string {
    const keys = [`${log.creator} <${log.email}>`.trim(), log.email, log.creator];
    for (const key of keys) this.#unmatched.delete(key);
    const key = keys.find((old) => Object.hasOwn(this.#map, old));
    return signature(key === undefined ? log : parseCreator(this.#map[key] ?? ''), log);
  }

  /** One for each entry that has matched nobody, which is likely a slip of the pen. */
  notices(): NoticeEvent[] {
    return Array.from(this.#unmatched, (old) => ({
      type: 'notice',
      code: 'SKIPPED',
      message: `the author ${JSON.stringify(old)} is not renamed: no exported revision has that id, address or name`,
    }));
  }
}

/** `Name <address> SECONDS +ZONE`. Git has no dates before 1970, so those and absent ones are 0. */
function signature(
  { creator, email }: Pick<RevisionEvent, 'creator' | 'email'>,
  log: RevisionEvent,
): string {
  const plain = (text: string): string =>
    text
      .replace(/[<>\0]/g, '')
      .replace(/\s+/g, ' ')
      .trim();
  const seconds = log.date === null ? 0 : Math.max(Date.parse(log.date) / 1000, 0);
  return `${plain(creator)} <${plain(email)}> ${seconds} ${log.timezone?.replace(':', '') ?? '+0000'}`;
}
