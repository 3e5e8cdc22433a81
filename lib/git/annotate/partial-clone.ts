// A partial clone lacks objects, and git fetches each only when it needs it. This fetches them
// in batches instead: the files to annotate, the folders of every commit, and older versions.
import { RevstreamError } from '../../../streams/core/error.js';
import type { NoticeEvent } from '../../../streams/core/notice.js';
import { skipNotice } from '../../../streams/history/annotate/notices.js';
import { inScratchFolder } from '../../system/scratch.js';
import type { Snapshot } from '../snapshot.js';
import { Graph, type Reach } from './graph.js';
import { Origins } from './origins.js';
import { Routes } from './routes.js';
import { writeNumberedTree, writeTree } from './scratch-trees.js';
import type { Start, Tracing } from './writers.js';

/** An older git fetches the files of every commit whose changes it merely lists. */
const FIRST_GIT = '2.27';
const ADVICE = 'a clone made without --filter has all that is needed';

export class PartialClone {
  readonly #snapshot: Snapshot;
  readonly #onNotice: (notice: NoticeEvent) => void;
  #canFetch = true;

  constructor(snapshot: Snapshot, onNotice: (notice: NoticeEvent) => void) {
    this.#snapshot = snapshot;
    this.#onNotice = onNotice;
  }

  /** Most runs find all that they need, so lines are first traced with fetching forbidden. */
  async trace<Result>(
    tracing: Tracing,
    starts: readonly Start[],
    reach: Reach,
    work: (tracing: Tracing) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await work({ ...tracing, snapshot: this.#snapshot.offline() });
    } catch (error) {
      if (!mayBeAbsence(error)) throw error;
    }
    if ((await this.#snapshot.gitVersion()).localeCompare(FIRST_GIT, 'en', { numeric: true }) < 0) {
      this.#warn(`before ${FIRST_GIT} git fetches files one commit at a time, which is slow`);
      return work(tracing);
    }
    if (this.#canFetch) await this.#fetchTrees();
    if (this.#canFetch) await this.#fetchVersions(starts, reach);
    if (tracing.rules.moves.includes('-C')) {
      this.#warn('to find copies git fetches files one commit at a time, which is slow');
    }
    return work(tracing);
  }

  /** Fetches the folders of every commit, unless only files were filtered out. */
  async #fetchTrees(): Promise<void> {
    const snapshot = this.#snapshot;
    const filters = await snapshot.settings(['--get-regexp', 'partialclonefilter$']);
    if (filters.length > 0 && filters.every((filter) => filter.includes('\nblob:'))) return;
    const args = ['rev-list', '--objects', '--filter=blob:none', '--missing=print', '--quiet'];
    const missing: string[] = [];
    for await (const lines of snapshot.lines([...args, snapshot.commit, '--'])) {
      for (const line of lines) if (line.startsWith('?')) missing.push(line.slice(1));
    }
    await this.fetch(missing);
  }

  /** Fetches each version that these lines may pass through, told from names and hashes alone. */
  async #fetchVersions(starts: readonly Start[], reach: Reach): Promise<void> {
    const graph = new Graph(this.#snapshot, starts, reach);
    const origins = new Origins(this.#snapshot);
    const routes = new Routes(graph, origins, starts);
    const hashes = new Set<string>();
    try {
      for await (const commit of graph.commits((id) => routes.isWaitingFor(id))) {
        await routes.visit(commit);
        for (const { file, parents } of routes.steps.splice(0)) {
          if (file) for (const { hash } of [file, ...parents]) hashes.add(hash);
        }
      }
    } finally {
      await origins.close();
    }
    await this.fetch([...hashes]);
  }

  /**
   * Before a diff, git fetches whatever it lacks of both sides at once, in whichever way suits its
   * version and the clone. So the objects are put in a diff, which a filter then empties.
   */
  async fetch(hashes: readonly string[]): Promise<void> {
    const [hash] = hashes;
    if (hash === undefined || !this.#canFetch) return;
    try {
      await inScratchFolder((objects) => {
        const trees = [
          writeTree(objects, [{ name: 'any', mode: '100644', hash }]),
          writeNumberedTree(objects, hashes),
        ];
        return this.#snapshot.fields(['diff-tree', '-p', '--diff-filter=X', ...trees], { objects });
      });
    } catch (error) {
      if (!(error instanceof RevstreamError)) throw error;
      // What is truly needed may be here all the same.
      this.#canFetch = false;
      this.#warn('what it lacks could not be fetched at once');
    }
  }

  #warn(trouble: string): void {
    this.#onNotice(skipNotice(`this is a partial clone, and ${trouble}; ${ADVICE}`));
  }

  explain(error: unknown): unknown {
    if (this.#canFetch || !mayBeAbsence(error)) return error;
    const reason = `this is a partial clone, and git cannot fetch what it lacks: make its remote reachable, or clone without --filter (${error.reason})`;
    const details = { path: this.#snapshot.root, stderr: error.stderr, cause: error };
    return new RevstreamError(error.code, reason, details);
  }
}

function mayBeAbsence(error: unknown): error is RevstreamError {
  return (
    error instanceof RevstreamError &&
    ['TOOL_FAILED', 'BAD_HISTORY', 'NOT_FOUND'].includes(error.code)
  );
}
