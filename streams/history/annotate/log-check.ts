// What a log must be like for its lines to be traced, whichever order it is in.
import { RevstreamError } from '../../core/error.js';
import type { FileEndEvent, FileEvent, HunkEvent } from '../../diff/events.js';
import type { GitLogEvent, RevisionEvent } from '../../log/events.js';
import { RecentMap } from './recent-map.js';
import { isSameHash } from './replay.js';

/** Git abbreviates no hash to less, unless told to. */
const KEY_LENGTH = 7;

export const LINEAR_LOG_HINT = 'annotate needs a linear log, as from git log -p -m --first-parent';

export class LogCheck {
  readonly #ids = new RecentMap<string>();
  readonly #mergedTips = new RecentMap<string>();
  #revision: RevisionEvent | undefined;
  #file: FileEvent | undefined;
  #revisionHasDiff = false;
  #logHasDiff = false;
  #fileHasHunks = false;

  write(event: GitLogEvent | undefined): void {
    if (event?.type === 'hunk') this.#checkHunk(event);
    else if (event?.type === 'file') this.#beginFile(event);
    else if (event?.type === 'file-end') this.#endFile(event);
    else if (event?.type === 'revision') this.#beginRevision(event);
    else if (event?.type === 'problem') {
      const reason = `no line can be traced past this: ${event.message}`;
      throw new RevstreamError(event.code, reason, event);
    } else if (event?.type !== 'text') {
      throw badEvent('takes revision and diff events: put parseGitLog() before it');
    }
  }

  end(): void {
    this.#endRevision();
    if (this.#revision && !this.#logHasDiff) {
      throw badEvent('needs the diffs of the revisions, as from git log -p');
    }
  }

  #beginRevision(revision: RevisionEvent): void {
    this.#endRevision();
    const isRepeated = revision.id === this.#revision?.id;
    this.#revision = revision;
    this.#revisionHasDiff = false;
    if (isRepeated) throw this.#notLinear('comes twice');
    if (revision.system === 'arch') return;
    if (holds(this.#mergedTips, revision.id)) throw this.#notLinear('is on a merged branch');
    remember(this.#ids, revision.id);
  }

  /** A merge without a diff hides how it joined its sides, unless only its first is in the log. */
  #endRevision(): void {
    if (this.#file) throw badEvent('got a file without its file-end');
    if (this.#revisionHasDiff) return;
    for (const tip of this.#revision?.parents?.slice(1) ?? []) {
      if (holds(this.#ids, tip)) throw this.#notLinear('merges a branch that is in the log');
      remember(this.#mergedTips, tip);
    }
  }

  #beginFile(file: FileEvent): void {
    if (!this.#revision) throw badEvent('got a diff without a revision before it');
    if (this.#file) throw badEvent('got a file without its file-end');
    if (file.combined) throw this.#notLinear('has a combined diff');
    this.#file = file;
    this.#fileHasHunks = false;
    this.#revisionHasDiff = this.#logHasDiff = true;
  }

  #checkHunk({ lines, oldLines, newLines }: HunkEvent): void {
    if (!this.#file) throw badEvent('got a hunk without a file before it');
    if (!Array.isArray(lines) || (lines.length === 0 && oldLines + newLines > 0)) {
      throw badEvent('needs the lines of each hunk: parse without lines: false');
    }
    this.#fileHasHunks = true;
  }

  #endFile({ added, deleted }: FileEndEvent): void {
    if (added + deleted > 0 && !this.#fileHasHunks) {
      throw badEvent('needs the hunks of each file: parse without hunks: false');
    }
    this.#file = undefined;
  }

  #notLinear(fault: string): RevstreamError {
    const { id = '', offset } = this.#revision ?? {};
    return new RevstreamError('BAD_HISTORY', `${id} ${fault}; ${LINEAR_LOG_HINT}`, { offset });
  }
}

function remember(hashes: RecentMap<string>, hash: string): void {
  hashes.set(hash.slice(0, KEY_LENGTH), hash);
}

function holds(hashes: RecentMap<string>, hash: string): boolean {
  const known = hashes.get(hash.slice(0, KEY_LENGTH));
  return known !== undefined && isSameHash(known, hash);
}

function badEvent(fault: string): RevstreamError {
  return new RevstreamError('BAD_EVENT', `annotate ${fault}`);
}
