// The commits that changed a path while it had one name.
import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../streams/core/input/encoding.js';
import type { RevisionEvent } from '../../streams/log/events.js';
import { gitLogBatches } from './log.js';

/** A commit: in a file's log, once for each of its parents. */
export type Records = [RevisionEvent, ...RevisionEvent[]];

export interface NameQuery {
  root: string;
  /** As git stores it, which need not be UTF-8. */
  name: Buffer;
  /** `HEAD` if undefined. */
  tip?: string;
  isFolder: boolean;
  encoding: string;
}

/** A log that is read one commit at a time, so that several can be merged. */
export class NameHistory {
  readonly query: NameQuery;
  readonly path: string;
  readonly #batches: AsyncGenerator<Records[]>;
  #batch: Records[] = [];
  #next = 0;
  #isEnded = false;

  constructor(query: NameQuery) {
    this.query = query;
    this.path = decodeText(query.name, query.encoding);
    this.#batches = commitsOf(query);
  }

  /** Undefined when more must be read first, and at the end. */
  get head(): Records | undefined {
    return this.#batch[this.#next];
  }

  get needsReading(): boolean {
    return !this.head && !this.#isEnded;
  }

  advance(): void {
    this.#next++;
  }

  async read(): Promise<void> {
    while (this.needsReading) {
      const result = await this.#batches.next();
      this.#isEnded = result.done === true;
      this.#batch = result.done ? [] : result.value;
      this.#next = 0;
    }
  }

  async close(): Promise<void> {
    await this.#batches.return(undefined);
  }
}

/** Git takes any bytes for a path on its input, where an argument has to be text. */
function pathArguments(name: Buffer): { paths: string[]; input?: Buffer } {
  if (isUtf8(name)) return { paths: [name.toString()] };
  return { paths: [], input: Buffer.concat([Buffer.from('--\n'), name, Buffer.from('\n')]) };
}

/**
 * For a file, the commits of every branch count, as they do for `git log --follow`, and a merge
 * counts if it differs from all its parents, as it does for plain `git log`.
 */
async function* commitsOf(query: NameQuery): AsyncGenerator<Records[]> {
  const { root, name, tip: revision, isFolder, encoding } = query;
  const flags = isFolder ? [] : ['-m', '--full-history'];
  const { paths, input } = pathArguments(name);
  const options = { paths, revision, encoding, changedPaths: true };
  let records: Records | undefined;
  for await (const batch of gitLogBatches(root, options, flags, input)) {
    const commits: Records[] = [];
    for (const event of batch) {
      if (event.type !== 'revision') continue;
      if (records?.[0].id === event.id) records.push(event);
      else records = [event];
      const isWhole = isFolder || event.refs?.includes('grafted') === true;
      if (isWhole || records.length >= (event.parents?.length ?? 0)) commits.push(records);
    }
    yield commits;
  }
}
