// The paths that git lists under a message: --raw, --name-status, --name-only, --numstat, --stat
// and --summary, alone or together.
import { detach } from '../../core/strings.js';
import type { FileStatus } from '../../diff/events.js';
import { unquotePath } from '../../diff/syntax/quoting.js';
import type { ChangedPath } from '../events.js';
import { type Move, parseMove } from './moved-path.js';

const STATUS_LINE = /^(?::+[\da-f. ]+ )?([ACDMRTUXB]{1,99})\d{0,3}\t(?=.)/;
const RAW_DIRECTORY = /^:(?:\d{6} 040000|040000 000000) /;
const NUMSTAT_LINE = /^(\d{1,15}|-)\t(\d{1,15}|-)\t(?=.)/;
const SUMMARY_LINE =
  /^ (create mode \d+|delete mode \d+|mode change \d+ => \d+|rename|copy|rewrite)(?: |$)/;
const STAT_GRAPH = /^ *(?:(\d{1,15})(?: (\+*)(-*))?|(Bin)(?: \d+ -> \d+ bytes)?|Unmerged) *$/;
const STAT_REMARK = / \((new|gone|mode)(?: [-+][xl])?\)$/;
const DIRSTAT_LINE = /^ *\d+\.\d% /;
const LONGEST_TAIL = 256;

export const STAT_TOTAL = /^ \d+ files? changed/;

const STATUS_OF: Record<string, FileStatus | undefined> = {
  A: 'added',
  C: 'copied',
  D: 'deleted',
  R: 'renamed',
  create: 'added',
  copy: 'copied',
  delete: 'deleted',
  rename: 'renamed',
  new: 'added',
  gone: 'deleted',
};

export class PathListing {
  readonly paths: ChangedPath[] = [];
  readonly #byPath = new Map<string, ChangedPath>();
  /** The entries whose paths --stat has cut short, by what is left of them. */
  #byTail: Map<string, ChangedPath> | undefined;
  readonly #fallbackEncoding: string;
  #hasFullPaths = false;

  constructor(fallbackEncoding: string) {
    this.#fallbackEncoding = fallbackEncoding;
  }

  /** Takes a line of any listing but --name-only, whose lines could be anything. */
  take(text: string): boolean {
    if (!text.startsWith(' ')) return this.#takeStatus(text) || this.#takeNumstat(text);
    const isTaken = this.#takeStat(text) || this.#takeSummary(text);
    return isTaken || STAT_TOTAL.test(text) || DIRSTAT_LINE.test(text);
  }

  takeName(text: string): void {
    this.#entry(this.#unquote(text));
  }

  #takeStatus(text: string): boolean {
    const [opening, letters] = STATUS_LINE.exec(text) ?? [];
    if (opening === undefined || letters === undefined) return false;
    const names = text.slice(opening.length).split('\t');
    const entry = this.#entry(this.#unquote(names.at(-1) ?? ''));
    if (names.length > 1) entry.oldPath = this.#unquote(names[0] ?? '');
    // A merge has a letter for each parent, and the first parent's counts.
    entry.status = STATUS_OF[letters.charAt(0)] ?? 'modified';
    if (RAW_DIRECTORY.test(opening)) entry.directory = true;
    return (this.#hasFullPaths = true);
  }

  #takeNumstat(text: string): boolean {
    const [opening, added, deleted] = NUMSTAT_LINE.exec(text) ?? [];
    if (opening === undefined) return false;
    const entry = this.#entryForMove(text.slice(opening.length));
    if (added === '-') entry.binary = true;
    else [entry.added, entry.deleted] = [Number(added), Number(deleted)];
    return (this.#hasFullPaths = true);
  }

  #takeStat(text: string): boolean {
    const bar = text.lastIndexOf(' |');
    const graph = bar > 0 ? STAT_GRAPH.exec(text.slice(bar + 2)) : null;
    if (!graph) return text === ' ...';
    let name = text.slice(1, bar).trimEnd();
    const isCut = name.startsWith('...');
    if (isCut && this.#hasFullPaths) return true;
    const [remark, verb] = STAT_REMARK.exec(name) ?? [];
    if (remark) name = name.slice(0, -remark.length);
    const entry = this.#entryForMove(name);
    if (isCut) {
      entry.abbreviated = true;
      // Two different paths can be cut to the same tail.
      this.#byPath.delete(entry.path);
      (this.#byTail ??= new Map()).set(entry.path.replace(/^\.{3}/, ''), entry);
    }
    if (verb) entry.status = STATUS_OF[verb] ?? 'modified';

    const [, total, pluses = '', minuses = '', binary] = graph;
    if (binary) entry.binary = true;
    if (total === undefined) return true;
    // A scaled graph tells the counts only when all lines went one way.
    const lines = Number(total);
    const isToScale = pluses.length + minuses.length === lines;
    if (isToScale || (pluses === '') !== (minuses === '')) {
      entry.added ??= minuses === '' ? lines : pluses.length;
      entry.deleted ??= lines - entry.added;
    }
    return true;
  }

  #takeSummary(text: string): boolean {
    const [opening, action] = SUMMARY_LINE.exec(text) ?? [];
    if (opening === undefined || action === undefined) return false;
    const name = text.slice(opening.length);
    // The change of mode under a rename names no path.
    if (name === '') return true;
    const verb = action.split(' ', 1)[0] ?? '';
    const bare = action.includes('mode') ? name : name.replace(/ \(\d+%\)$/, '');
    const isMove = verb === 'rename' || verb === 'copy';
    const entry = isMove ? this.#entryForMove(bare) : this.#entry(this.#unquote(bare));
    entry.status = STATUS_OF[verb] ?? entry.status ?? 'modified';
    return true;
  }

  /** For a path that may be written `old => new` or `folder/{old => new}/file`. */
  #entryForMove(text: string): ChangedPath {
    const isKnown = ({ path, oldPath }: Move): boolean =>
      this.#byPath.get(this.#unquote(path))?.oldPath === this.#unquote(oldPath);
    const move = this.#byPath.has(text) ? undefined : parseMove(text, isKnown);
    const entry = this.#entry(this.#unquote(move?.path ?? text));
    if (move) entry.oldPath = this.#unquote(move.oldPath);
    return entry;
  }

  #entry(path: string): ChangedPath {
    let entry = this.#byPath.get(path) ?? this.#completeCutPath(path);
    if (!entry) this.paths.push((entry = { path }));
    this.#byPath.set(path, entry);
    return entry;
  }

  /** --summary spells out a path that --stat has cut short. */
  #completeCutPath(path: string): ChangedPath | undefined {
    if (!this.#byTail || path.startsWith('...')) return undefined;
    for (let from = Math.max(1, path.length - LONGEST_TAIL); from < path.length; from++) {
      const tail = path.slice(from);
      const entry = this.#byTail.get(tail);
      if (!entry) continue;
      this.#byTail.delete(tail);
      entry.path = path;
      delete entry.abbreviated;
      return entry;
    }
    return undefined;
  }

  #unquote(text: string): string {
    return detach(unquotePath(text, this.#fallbackEncoding));
  }
}
