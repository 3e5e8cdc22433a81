// The paths that git lists under a message: --raw, --name-status, --name-only, --numstat, --stat
// and --summary, alone or together.
import { RevstreamError } from '../../core/error.js';
import { DEFAULT_ENCODING } from '../../core/input/encoding.js';
import type { Line } from '../../core/input/line.js';
import { detach } from '../../core/strings.js';
import type { FileStatus } from '../../diff/events.js';
import { unquotePath } from '../../diff/syntax/quoting.js';
import type { ChangedPath, RevisionEvent } from '../events.js';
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

export const STAT_TOTAL =
  /^ (\d{1,15}) files? changed(?:, (\d{1,15}) insertions?\(\+\))?(?:, (\d{1,15}) deletions?\(-\))?/;
/** With -z, a status stands alone, and so do the counts of a renamed file. */
const OPENING_OF_Z =
  /^(?:(?::+[\da-f. ]+ )?([ACDMRTUXB]{1,99})\d{0,3}|(\d{1,15}|-)\t(\d{1,15}|-)\t)$/;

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

type Ending = Pick<Line, 'endsInNul'>;

/** Whether a listing could start with this line. */
export function isListingLine(text: string, ending: Ending): boolean {
  // The usual lines are told without reading their paths.
  if (ending.endsInNul || text.startsWith(' '))
    return new PathListing(DEFAULT_ENCODING).take(text, ending);
  return NUMSTAT_LINE.test(text) || STATUS_LINE.test(text);
}

export class PathListing {
  readonly paths: ChangedPath[] = [];
  readonly #byPath = new Map<string, ChangedPath>();
  /** The entries whose paths --stat has cut short, by what is left of them. */
  #byTail: Map<string, ChangedPath> | undefined;
  readonly #fallbackEncoding: string;
  #hasFullPaths = false;
  #totals: RevisionEvent['totals'];
  #isCombined = false;
  /** With -z: an entry's opening, the paths that have followed it, and the start of the next. */
  #open: { opening: RegExpExecArray; names: string[]; start: string } | undefined;
  /** The latest entry, if a line feed in its path would have looked like its end. */
  #latest: ChangedPath | undefined;

  constructor(fallbackEncoding: string) {
    this.#fallbackEncoding = fallbackEncoding;
  }

  /** Whether the next line is a path, whatever it looks like. */
  get awaitsPath(): boolean {
    return this.#open !== undefined;
  }

  applyTo(revision: RevisionEvent): void {
    if (this.#open) throw new RevstreamError('TRUNCATED', 'the list of paths is cut off');
    revision.paths = this.paths;
    if (this.#totals) revision.totals = this.#totals;
    if (this.#isCombined) revision.combined = true;
  }

  /** Takes a line of any listing but --name-only, whose lines could be anything. */
  take(text: string, { endsInNul }: Ending = { endsInNul: false }): boolean {
    if (endsInNul || this.#open) return this.#takeOfZ(text, endsInNul);
    if (!text.startsWith(' ')) return this.#takeStatus(text) || this.#takeNumstat(text);
    const isTaken = this.#takeStat(text) || this.#takeSummary(text);
    return isTaken || this.#takeTotals(text) || DIRSTAT_LINE.test(text);
  }

  takeName(text: string, { endsInNul }: Ending): void {
    const entry = this.#entry(endsInNul ? detach(text) : this.#unquote(text));
    this.#latest = endsInNul ? undefined : entry;
  }

  /** With -z, takes the rest of a path that a line feed seemed to end. */
  continuePath(text: string, { endsInNul }: Ending): boolean {
    const latest = endsInNul ? this.#latest : undefined;
    if (latest) latest.path += `\n${text}`;
    if (latest) this.#latest = undefined;
    return latest !== undefined;
  }

  /** With -z, each path ends in a NUL, and none is quoted. */
  #takeOfZ(text: string, endsInNul: boolean): boolean {
    const open = this.#open;
    if (open && !endsInNul) {
      open.start += `${text}\n`;
    } else if (open) {
      open.names.push(detach(open.start + text));
      open.start = '';
      const { 0: opening, 1: letters, 2: added = '', 3: deleted = '' } = open.opening;
      const isMove = letters === undefined || letters === 'R' || letters === 'C';
      if (isMove && open.names.length < 2) return true;
      this.#open = undefined;
      const entry = this.#entryOf(open.names);
      if (letters === undefined) this.#setCounts(entry, added, deleted);
      else this.#setStatus(entry, opening, letters);
    } else {
      const opening = OPENING_OF_Z.exec(text);
      const [counts, added = '', deleted = ''] = NUMSTAT_LINE.exec(text) ?? [];
      if (opening) this.#open = { opening, names: [], start: '' };
      else if (counts)
        this.#setCounts(this.#entry(detach(text.slice(counts.length))), added, deleted);
      else return false;
    }
    return true;
  }

  #takeStatus(text: string): boolean {
    const [opening, letters] = STATUS_LINE.exec(text) ?? [];
    if (opening === undefined || letters === undefined) return false;
    const names = text.slice(opening.length).split('\t');
    this.#setStatus(this.#entryOf(names.map((name) => this.#unquote(name))), opening, letters);
    return true;
  }

  #setStatus(entry: ChangedPath, opening: string, letters: string): void {
    // A merge has a letter for each parent, and the first parent's counts.
    entry.status = STATUS_OF[letters.charAt(0)] ?? 'modified';
    if (RAW_DIRECTORY.test(opening)) entry.directory = true;
    this.#isCombined ||= letters.length > 1;
    this.#hasFullPaths = true;
  }

  #takeNumstat(text: string): boolean {
    const [opening, added = '', deleted = ''] = NUMSTAT_LINE.exec(text) ?? [];
    if (opening === undefined) return false;
    this.#latest = this.#entryForMove(text.slice(opening.length));
    this.#setCounts(this.#latest, added, deleted);
    return true;
  }

  #setCounts(entry: ChangedPath, added: string, deleted: string): void {
    if (added === '-') entry.binary = true;
    else [entry.added, entry.deleted] = [Number(added), Number(deleted)];
    this.#hasFullPaths = true;
  }

  #takeTotals(text: string): boolean {
    const [, files, added = 0, deleted = 0] = STAT_TOTAL.exec(text) ?? [];
    if (files === undefined) return false;
    this.#totals = { files: Number(files), added: Number(added), deleted: Number(deleted) };
    return true;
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

  /** For a path, or an old path and a new one. */
  #entryOf(names: readonly string[]): ChangedPath {
    const entry = this.#entry(names.at(-1) ?? '');
    if (names.length > 1) entry.oldPath = names[0] ?? '';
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
