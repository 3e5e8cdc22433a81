// A `git diff-tree` that stays running, so that a question costs no new process.
import { PassThrough } from 'node:stream';
import { RevstreamError } from '../../../streams/core/error.js';
import type { Snapshot } from '../snapshot.js';

/** A file in one commit. Its name is its path with one character for each byte. */
export interface Entry {
  name: string;
  mode: string;
  hash: string;
}

/** One line of a raw listing: a file, and what it was in each tree that it is compared with. */
export interface Difference {
  file: Entry;
  before: Entry[];
}

export const ABSENT_MODE = '000000';

/** Git repeats a line that names no object, and flushes. No path holds two slashes in a row. */
const END = '//\n';

/** An answer starts with the commit, or the two trees, of its question. */
const HEADING = /[\da-f]+(?:\0| [\da-f]+\n)/y;

export class DiffTree {
  readonly #questions = new PassThrough();
  readonly #answers: AsyncGenerator<Buffer>;

  /** Git starts at the first question. `objects` is a further folder of objects. */
  constructor(snapshot: Snapshot, flags: readonly string[], objects?: string) {
    const args = ['diff-tree', '--stdin', '--always', '--raw', '--no-abbrev', '-r', '-z', ...flags];
    this.#answers = snapshot.stream(args, { input: this.#questions, objects });
  }

  /** Each question is a commit and its parents, or two trees. Ask no more until it is answered. */
  async ask(questions: readonly string[]): Promise<Difference[][]> {
    if (questions.length === 0) return [];
    this.#questions.write([...questions, END].join('\n'));
    const pieces: string[] = [];
    for (let tail = ''; !tail.endsWith(END);) {
      const next = await this.#answers.next();
      if (next.done) throw new RevstreamError('TOOL_FAILED', 'git diff-tree ended too early');
      const piece = next.value.toString('latin1');
      pieces.push(piece);
      tail = tail.slice(-END.length) + piece.slice(-END.length);
    }
    return readListings(pieces.join('').slice(0, -END.length));
  }

  async close(): Promise<void> {
    this.#questions.end();
    await this.#answers.return(undefined);
  }
}

function readListings(output: string): Difference[][] {
  const listings: Difference[][] = [];
  let at = 0;
  const readUpTo = (end: string): string =>
    output.slice(at, (at = output.indexOf(end, at) + 1) - 1);
  while (at < output.length) {
    HEADING.lastIndex = at;
    if (!HEADING.test(output)) throw new RevstreamError('TOOL_FAILED', 'git gave no listing');
    at = HEADING.lastIndex;
    const listing: Difference[] = [];
    while (output[at] === ':') {
      // The modes, then as many hashes, then the status.
      const fields = readUpTo('\0').replace(/^:+/, '').split(' ');
      const oldName = readUpTo('\0');
      const name = fields.at(-1)?.startsWith('R') ? readUpTo('\0') : oldName;
      const sides = fields.length >> 1;
      const entry = (name: string, side: number): Entry => ({
        name,
        mode: fields[side] ?? '',
        hash: fields[sides + side] ?? '',
      });
      const before = fields.slice(0, sides - 1).map((_, side) => entry(oldName, side));
      listing.push({ file: entry(name, sides - 1), before });
    }
    listings.push(listing);
  }
  return listings;
}
