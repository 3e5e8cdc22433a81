// A log starts as one plain `git log`, which is all that a small repository needs. If that is still
// running after a moment, the commits are listed beside it, and several processes take over the rest.
import { linesOf } from '../output-lines.js';
import { streamGit } from '../run.js';
import { type GitLogRequest, listArguments } from './arguments.js';
import { CommitQueue } from './commit-queue.js';
import { lookAhead, printCommits, type Sample } from './shares.js';

const ALONE_MS = 200;
/** In the raw format, nothing but a commit's first line follows an empty one in this way. */
const BETWEEN_COMMITS = Buffer.from('\n\ncommit ');

/** Keeps the hashes of the commits that have been parsed, for as long as they are needed. */
export interface Parsed {
  ids: string[] | undefined;
}

/** The same bytes as `whole`. Each chunk must be parsed before the next is asked for. */
export async function* handOver(
  folder: string,
  whole: AsyncIterable<Buffer>,
  parsed: Parsed,
  options: GitLogRequest,
): AsyncGenerator<Buffer> {
  const stop = new AbortController();
  const listed = streamGit(folder, listArguments(options), { signal: stop.signal });
  const queue = new CommitQueue(linesOf(listed));
  const given: string[] = (parsed.ids = []);
  const sample: Sample = { commits: 0, bytes: 0 };
  const list = { state: 'unread' };
  let deadline: number | undefined;
  let isHandedOver = false;

  /** The plain log goes on meanwhile, and to its end if the list cannot be had. */
  function readList(): void {
    list.state = 'reading';
    queue.fill(given.length + lookAhead(sample)).then(
      () => (list.state = 'read'),
      () => (parsed.ids = undefined),
    );
  }

  try {
    for await (const chunk of whole) {
      deadline ??= performance.now() + ALONE_MS;
      const start = list.state === 'read' && parsed.ids ? chunk.lastIndexOf(BETWEEN_COMMITS) : -1;
      const cut = start < 0 ? chunk.length : start + '\n\n'.length;
      yield chunk.subarray(0, cut);
      if (list.state === 'unread') {
        sample.commits = given.length;
        sample.bytes += chunk.length;
        if (given.length > 0 && performance.now() > deadline) readList();
      }
      if (start < 0) continue;
      // A log that is half done is left to finish, and so is one whose branch has moved meanwhile.
      const ids = await queue.fill(2 * given.length + 1);
      isHandedOver = ids.length > 2 * given.length && given.every((id, at) => id === ids[at]);
      parsed.ids = undefined;
      if (isHandedOver) break;
      yield chunk.subarray(cut);
    }
    if (!isHandedOver) return;
    queue.ids.splice(0, given.length);
    yield* printCommits(folder, queue, options, sample);
  } finally {
    stop.abort();
    await queue.close();
  }
}
