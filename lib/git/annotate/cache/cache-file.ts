// A run's result in a file: the commit of each line of each file, as of one commit. Authors are
// not kept, so the mailmap may change. The file is a signature, a digest and JSON. The digest also
// covers all else that the result depends on, so a stale cache and a damaged one are both a misfit.
import { createHash } from 'node:crypto';
import { accessSync, constants, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { RevstreamError } from '../../../../streams/core/error.js';
import { fileError, putInPlace, readOptional } from '../../../system/files.js';
import { kindAt, placeOf } from '../../../system/place.js';
import { loadRelease } from '../../../system/load-release.cjs';
import { findBasis } from '../../log/basis.js';
import type { Snapshot } from '../../snapshot.js';
import type { CommittedFile } from '../files.js';
import type { Rules } from '../rules.js';
import { Writers } from '../writers.js';

export interface CachedRun {
  commit: string;
  writers: Writers;
  /** By name. */
  files: Map<string, { place: number; lineCount: number }>;
}

interface Stored {
  commit: string;
  commits: string[];
  /** A name and its count of lines, then for each run of lines its commit's number and its length. */
  files: [string, number, number[]][];
}

const SIGNATURE = 'revstream cache\n';
const DIGEST_LENGTH = 64;

export class Cache {
  readonly #path: string;
  readonly #snapshot: Snapshot;
  readonly #key: string;

  /** Fails now, and not after the run, if the cache cannot be written. */
  static async open(path: string, snapshot: Snapshot, rules: Rules): Promise<Cache> {
    await checkPlace(path, snapshot);
    const settings = { ...rules, ignored: [...rules.ignored].sort() };
    const history = await Promise.all([
      snapshot.gitVersion(),
      findBasis(snapshot.root, { signal: snapshot.signal }),
    ]);
    const key = [loadRelease(), settings, history, snapshot.shallowList()];
    return new Cache(path, snapshot, JSON.stringify(key));
  }

  private constructor(path: string, snapshot: Snapshot, key: string) {
    this.#path = path;
    this.#snapshot = snapshot;
    this.#key = key;
  }

  /** Undefined if there is none that holds for this run. */
  async read(): Promise<CachedRun | undefined> {
    const content = readOptional(this.#path);
    const body = content?.subarray(SIGNATURE.length + DIGEST_LENGTH);
    if (!body || content?.indexOf(this.#headOf(body)) !== 0) return undefined;
    const { commit, commits, files } = JSON.parse(body.toString()) as Stored;
    if (!(await this.#snapshot.commitsNamed([commit]))[0]) return undefined;
    const writers = new Writers(files.reduce((sum, [, lineCount]) => sum + lineCount, 0));
    const run: CachedRun = { commit, writers, files: new Map() };
    let place = 0;
    for (const [name, lineCount, runs] of files) {
      run.files.set(name, { place, lineCount });
      for (let at = 0; at < runs.length; at += 2) {
        const length = runs[at + 1] ?? 0;
        writers.fill(commits[runs[at] ?? 0] ?? '', place, length);
        place += length;
      }
    }
    return run;
  }

  /** The new file takes the old one's place only once it is whole. */
  write(files: readonly CommittedFile[], writers: Writers): void {
    const stored: Stored = { commit: this.#snapshot.commit, commits: writers.commits, files: [] };
    for (const { name, place, lineCount, isWorking } of files) {
      if (isWorking) continue;
      const runs: number[] = [];
      writers.eachRun(place, lineCount, (number, length) => runs.push(number, length));
      stored.files.push([name, lineCount, runs]);
    }
    const body = Buffer.from(JSON.stringify(stored));
    const draft = `${this.#path}.${process.pid}.tmp`;
    try {
      writeFileSync(draft, Buffer.concat([Buffer.from(this.#headOf(body)), body]));
      putInPlace(draft, this.#path);
    } catch (error) {
      rmSync(draft, { force: true });
      throw fileError(error, this.#path);
    }
  }

  #headOf(body: Buffer): string {
    return SIGNATURE + createHash('sha256').update(this.#key).update(body).digest('hex');
  }
}

async function checkPlace(path: string, snapshot: Snapshot): Promise<void> {
  const kind = kindAt(path, statSync);
  if (path === '' || (kind && (kind !== 'file' || (await isSource(path, snapshot))))) {
    const reason = 'the cache needs a file of its own, and would replace this';
    throw new RevstreamError('BAD_OPTION', reason, { path });
  }
  try {
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw fileError(error, path);
  }
}

/** As in `annotate --cache lib/Main.pm`. A cache that was committed is still a cache. */
async function isSource(path: string, snapshot: Snapshot): Promise<boolean> {
  if (!snapshot.hasWorkingTree || readOptional(path)?.indexOf(SIGNATURE) === 0) return false;
  const inTree = relative(snapshot.root, placeOf(path).location);
  if (/^\.\.[/\\]|^\w:/.test(inTree)) return false;
  return (await snapshot.fields(['ls-files', '-z', '--', inTree])).length > 0;
}
