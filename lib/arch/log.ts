// The revisions of an Arch tree or archive.
import { setImmediate } from 'node:timers/promises';
import { RevstreamError } from '../../streams/core/error.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import { type PathFilter, pathFilterOf } from '../../streams/diff/options.js';
import type { LogOptions } from '../../streams/log/any-log.js';
import type { RevisionLists, TableOptions } from '../../streams/log/checkpoint.js';
import type { ArchLogEvent, ChangedPath, RevisionEvent } from '../../streams/log/events.js';
import { type Period, periodOf } from '../../streams/log/period.js';
import { GIT_ONLY, type PickOptions, refuseOptions } from '../../streams/log/picking.js';
import type { TreePath } from '../system/place.js';
import { REVISIONS_PER_TURN } from './archive/build-tree.js';
import { ArchiveFolder } from './archive/folder.js';
import { archiveRevisions } from './archive/listings.js';
import { isArchiveFolder } from './archive/marks.js';
import { ChangeCounter } from './log/counts.js';
import { fromRuns, toRuns } from './log/level-runs.js';
import { type ArchLogs, knownAt, revisionsNamed } from './log/names.js';
import { allLogRevisions, readTreeLog } from './tree/logs.js';

/** In an archive, `counts` takes each revision's `paths` from its changeset. */
interface Settings extends LogOptions, PickOptions, TableOptions {}

/** What had to be skipped comes first, as notices. */
export async function* archLogBatches(
  place: TreePath,
  options: Settings,
): AsyncGenerator<(ArchLogEvent | NoticeEvent)[]> {
  const history = new ArchLogReader(place, options);
  const notices = await history.notices();
  if (notices.length > 0) yield notices;
  yield* history.read(await history.newest(history.named()));
}

export function archLists(place: TreePath, options: Settings): RevisionLists {
  return new ArchLogReader(place, options);
}

class ArchLogReader implements RevisionLists {
  readonly source: string;
  readonly lacksCounts: boolean;
  readonly #path: string;
  readonly #options: Settings;
  readonly #logs: ArchLogs;
  readonly #counter: ChangeCounter | undefined;
  readonly #period: Period | undefined;
  readonly #isWanted: PathFilter | undefined;
  readonly #notices: NoticeEvent[] = [];

  constructor({ path, root }: TreePath, options: Settings) {
    const { encoding, counts, signal } = options;
    const isArchive = isArchiveFolder(path);
    refuseOptions(options, GIT_ONLY, isArchive ? 'an Arch archive' : 'an Arch tree');
    this.lacksCounts = !isArchive;
    this.#path = path;
    this.#options = options;
    this.#period = periodOf(options);
    this.#isWanted = pathFilterOf(options);
    const onNotice = (notice: NoticeEvent): void => void this.#notices.push(notice);
    if (isArchive) {
      const archive = new ArchiveFolder(path, { encoding, onNotice });
      this.source = `the Arch archive ${archive.name}`;
      this.#logs = { ids: [...archiveRevisions(archive)], read: (id) => archive.readLog(id) };
      this.#counter = counts ? new ChangeCounter(archive, { signal }) : undefined;
    } else {
      this.source = 'an Arch tree';
      const ids = allLogRevisions(root, onNotice);
      this.#logs = { ids, read: (id) => readTreeLog(root, id, { encoding }) };
    }
  }

  notices(): Promise<NoticeEvent[]> {
    return Promise.resolve(this.#notices.splice(0));
  }

  async findTips(): Promise<string[]> {
    const ids = await this.newest(this.named());
    const isFiltered = (this.#period ?? this.#isWanted) !== undefined;
    return toRuns(isFiltered ? [...(await this.#datesOfPicked(ids)).keys()] : ids);
  }

  list(tips: readonly string[]): Promise<string[]> {
    return Promise.resolve(fromRuns(tips));
  }

  /** What `revision` and `sinceRevision` leave. */
  named(): string[] {
    const { revision, sinceRevision, all } = this.#options;
    const logs = this.#logs;
    const isWhole = revision === undefined || all;
    const ids = isWhole ? logs.ids : revisionsNamed(logs, revision);
    if (ids.length === 0 && !isWhole) {
      throw new RevstreamError('NOT_FOUND', `there is no revision ${revision}`, {
        path: this.#path,
      });
    }
    if (sinceRevision === undefined) return ids;
    const isKnown = knownAt(logs, sinceRevision, this.#path);
    return ids.filter((id) => !isKnown(id));
  }

  /** The `maxCount` with the latest dates, still in the order of `ids`. */
  async newest(ids: string[]): Promise<string[]> {
    const count = this.#options.maxCount;
    if (count === undefined) return ids;
    const byDate = [...(await this.#datesOfPicked(ids))].sort(([, a], [, b]) => a - b);
    const kept = new Set(byDate.slice(Math.max(byDate.length - count, 0)).map(([id]) => id));
    return ids.filter((id) => kept.has(id));
  }

  async *read(ids: readonly string[]): AsyncGenerator<(ArchLogEvent | NoticeEvent)[]> {
    const batch: (ArchLogEvent | NoticeEvent)[] = [];
    for (const [index, id] of ids.entries()) {
      try {
        const revision = await this.#pick(id);
        if (revision) batch.push(revision, ...this.#notices.splice(0));
      } catch (error) {
        if (this.#options.onError !== 'emit' || !(error instanceof RevstreamError)) {
          if (batch.length > 0) yield batch;
          throw error;
        }
        const { code, reason, line = 1, offset = 0, path = id } = error;
        batch.push({ type: 'problem', code, message: `${path}: ${reason}`, line, offset });
      }
      if ((index + 1) % REVISIONS_PER_TURN !== 0) continue;
      yield batch.splice(0);
      await setImmediate();
    }
    if (batch.length > 0) yield batch;
  }

  /** A damaged revision stays among them, so that reading it tells of the damage. */
  async #datesOfPicked(ids: readonly string[]): Promise<Map<string, number>> {
    const dates = new Map<string, number>();
    const notices = this.#notices.length;
    for (const [index, id] of ids.entries()) {
      if (index % REVISIONS_PER_TURN === 0) await setImmediate();
      this.#options.signal?.throwIfAborted();
      try {
        const revision = await this.#pick(id, this.#isWanted !== undefined);
        if (revision) dates.set(id, Date.parse(revision.date ?? '') || 0);
      } catch (error) {
        if (!(error instanceof RevstreamError)) throw error;
        dates.set(id, Number.MAX_SAFE_INTEGER);
      }
    }
    this.#notices.length = notices;
    return dates;
  }

  /** Undefined if the dates or the paths leave the revision out. */
  async #pick(id: string, needsPaths = true): Promise<RevisionEvent | undefined> {
    const revision = this.#logs.read(id);
    if (!revision || this.#period?.includes(revision.date) === false) return undefined;
    if (this.#counter && needsPaths) revision.paths = await this.#counter.pathsOf(id);
    const isWanted = this.#isWanted;
    if (!isWanted) return revision;
    const touches = ({ path, oldPath }: ChangedPath): boolean =>
      isWanted(path) || isWanted(oldPath);
    revision.paths = revision.paths.filter(touches);
    return revision.paths.length > 0 ? revision : undefined;
  }
}
