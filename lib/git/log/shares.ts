// Several git processes print consecutive shares of a list of commits, and their output is joined
// in order. A new process takes up to 0.2 s to refill git's cache of deltas, so shares are as large
// as the memory allows, and shrink towards the end so that all finish together.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { streamGit } from '../run.js';
import { type GitLogRequest, printArguments } from './arguments.js';
import type { CommitQueue } from './commit-queue.js';
import { WaitingOutput } from './waiting-output.js';

/** The most output that waits for its turn. Beyond it, git is left blocked on its pipe. */
const MOST_WAITING = 8 * 1024 * 1024;
/** With their messages, the same commits take about four times the bytes of their rows. */
const MOST_WAITING_WITH_MESSAGES = 4 * MOST_WAITING;
const USUAL_MOST_JOBS = 8;
const MOST_JOBS = 64;
/** What git prints between two commits. */
const SEPARATOR = Buffer.from('\n');

/** Without this, glibc gives memory back and asks for it again after each file: 5% of git's time. */
const ENVIRONMENT = { MALLOC_TOP_PAD_: String(16 * 1024 * 1024) };

/** What is known of the commits so far. */
export interface Sample {
  commits: number;
  bytes: number;
}

const FIRST_GUESS: Sample = { commits: 128, bytes: 256 * 1024 };

interface Share {
  output: WaitingOutput;
  isOver: boolean;
  failure?: { error: unknown };
}

/** One, where git has no files to compare or must see the commits in a row. */
export function jobsFor({ jobs, changedPaths, diffs, followRenames }: GitLogRequest): number {
  if (followRenames || !(changedPaths || diffs)) return 1;
  return Math.min(jobs ?? Math.min(availableParallelism(), USUAL_MOST_JOBS), MOST_JOBS);
}

/** How far to read ahead in the list of commits, to see its end coming. */
export function lookAhead({ commits, bytes }: Sample, mostWaiting = MOST_WAITING): number {
  return Math.ceil((2 * mostWaiting * commits) / bytes);
}

/**
 * The bytes of one `git log` of these commits, each chunk valid until the next is asked for. A share
 * is at least three times `sample`, if it can be.
 */
export async function* printCommits(
  folder: string,
  queue: CommitQueue,
  options: GitLogRequest,
  sample = FIRST_GUESS,
): AsyncGenerator<Buffer> {
  const pool = new SharePool(folder, queue, options, sample);
  try {
    yield* pool.output();
  } finally {
    await pool.close();
  }
}

class SharePool {
  readonly #folder: string;
  readonly #queue: CommitQueue;
  readonly #args: string[];
  readonly #jobs: number;
  readonly #least: number;
  readonly #mostWaiting: number;
  readonly #stop = new AbortController();
  readonly #signal: AbortSignal | undefined;
  /** Those not yet given in full, in order. */
  readonly #shares: Share[] = [];
  readonly #spareBlocks: Buffer[] = [];
  readonly #workers: Promise<void>[];
  #sample: Sample;
  #waitingBytes = 0;
  #isListOver = false;
  /** Shares are cut one after another. */
  #turn = Promise.resolve<string[]>([]);
  #sleepers: (() => void)[] = [];

  constructor(folder: string, queue: CommitQueue, options: GitLogRequest, sample: Sample) {
    this.#folder = folder;
    this.#queue = queue;
    this.#args = printArguments(options);
    this.#jobs = jobsFor(options);
    this.#sample = sample;
    this.#least = 3 * sample.commits;
    this.#mostWaiting = options.messages ? MOST_WAITING_WITH_MESSAGES : MOST_WAITING;
    this.#signal = options.signal;
    this.#signal?.throwIfAborted();
    this.#signal?.addEventListener('abort', this.#abort);
    this.#workers = Array.from({ length: this.#jobs }, () => this.#work());
  }

  async *output(): AsyncGenerator<Buffer> {
    for (let isFirst = true; ; isFirst = false) {
      await this.#until(() => this.#shares.length > 0 || this.#isListOver);
      const [share] = this.#shares;
      if (!share) return;
      if (!isFirst) yield SEPARATOR;
      for (;;) {
        await this.#until(() => !share.output.isEmpty || share.isOver);
        const chunk = share.output.take();
        if (!chunk) break;
        this.#waitingBytes -= chunk.length;
        this.#wake();
        yield chunk;
        // The other pipes must be read while a backlog is worked off.
        if (!share.output.isEmpty) await setImmediate();
      }
      if (share.failure) throw share.failure.error;
      this.#shares.shift();
    }
  }

  async close(): Promise<void> {
    this.#signal?.removeEventListener('abort', this.#abort);
    this.#abort();
    await Promise.all(this.#workers);
  }

  readonly #abort = (): void => {
    this.#stop.abort(this.#signal?.reason);
    this.#wake();
  };

  async #work(): Promise<void> {
    const share = (): Share => ({ output: new WaitingOutput(this.#spareBlocks), isOver: false });
    for (let next = share(); !this.#isListOver; next = share()) {
      try {
        const ids = await (this.#turn = this.#turn.then(() => this.#cut(next)));
        if (ids.length > 0) await this.#print(next, ids);
      } catch (error) {
        next.failure = { error };
        if (!this.#shares.includes(next)) this.#shares.push(next);
        this.#isListOver = true;
      }
      next.isOver = true;
      this.#wake();
    }
  }

  /** Takes the next commits off the list, and puts their share in line. */
  async #cut(share: Share): Promise<string[]> {
    await this.#until(() => this.#waitingBytes < this.#mostWaiting || this.#shares.length === 0);
    const reach = lookAhead(this.#sample, this.#mostWaiting);
    const ids = await this.#queue.fill(Math.max(reach, this.#least));
    // Less than an even part of the rest, since some stretches of a history cost more than others.
    const size = Math.min(ids.length / 1.15, reach / 2) / this.#jobs;
    if (ids.length === 0) this.#isListOver = true;
    else this.#shares.push(share);
    const count = Math.max(Math.ceil(size), this.#least);
    return ids.splice(0, ids.length - count < this.#least / 2 ? ids.length : count);
  }

  async #print(share: Share, ids: string[]): Promise<void> {
    const options = { input: `${ids.join('\n')}\n`, signal: this.#stop.signal, env: ENVIRONMENT };
    const hasRoom = (): boolean =>
      this.#waitingBytes < this.#mostWaiting || (share === this.#shares[0] && share.output.isEmpty);
    let bytes = 0;
    for await (const chunk of streamGit(this.#folder, this.#args, options)) {
      share.output.add(chunk);
      this.#waitingBytes += chunk.length;
      bytes += chunk.length;
      this.#wake();
      await this.#until(hasRoom);
    }
    this.#sample = { commits: ids.length, bytes: Math.max(bytes, 1) };
  }

  async #until(isTrue: () => boolean): Promise<void> {
    this.#stop.signal.throwIfAborted();
    while (!isTrue()) {
      await new Promise<void>((resolve) => this.#sleepers.push(resolve));
      this.#stop.signal.throwIfAborted();
    }
  }

  #wake(): void {
    for (const resolve of this.#sleepers.splice(0)) resolve();
  }
}
