import { detach } from '../../core/strings.js';
import type { FileEvent, FileStatus } from '../events.js';
import { EMPTY_FILE_HASH, isContentUnchanged } from '../syntax/blob-hashes.js';
import { parseGitNames, type PathPair, stripPrefixes, withoutPrefix } from '../syntax/git-paths.js';
import { type Label, NO_FILE, parseBinaryNotice, parseLabel } from '../syntax/path-label.js';
import { unquotePath } from '../syntax/quoting.js';
import { type FileHeader, type Follower, type HeaderFault } from './file-header.js';
import type { SavedLine } from './saved-lines.js';

export const GIT_HEADER_START = /^diff --(git|cc|combined) /;

const EXTENDED_LINE =
  /^(index|old mode|new mode|new file mode|deleted file mode|mode|(?:dis)?similarity index|(?:rename|copy) (?:from|to)|rename (?:old|new)) /;
const INDEX = /^([\da-f]+)(?:,[\da-f]+)*\.\.([\da-f]+)(?: (\d+))?\s*$/;
/** What `svn diff --git` adds to the source of a copy. */
const SVN_REVISION = /@\d+$/;
const LONGEST_INDEX = 4096;

const OPENINGS = '--- ,+++ ,index ,old ,new ,deleted ,similarity ,rename ,copy ,Binary ,GIT '.split(
  ',',
);

/** Whether a line that the input's end may have cut short began as a line of a header. */
export function mayBeHeaderLine(text: string): boolean {
  return OPENINGS.some((opening) => opening.startsWith(text.slice(0, opening.length)));
}

/** A header that starts with `diff --git`, or with `diff --cc` for a merge. */
export class GitHeader implements FileHeader {
  readonly lines: SavedLine[];
  isComplete = false;
  /** Whether the data of a binary patch follows. */
  hasBinaryPatch = false;
  readonly #file: FileEvent;
  readonly #fallbackEncoding: string;
  readonly #names: string;
  #hasDetails = false;
  /** Both as written. */
  #movedFrom: string | undefined;
  #movedTo: string | undefined;
  #oldLabel: Label | undefined;
  #newLabel: Label | undefined;
  #binaryPaths: PathPair | undefined;

  constructor(lines: SavedLine[], firstLine: string, fallbackEncoding: string) {
    this.lines = lines;
    this.#fallbackEncoding = fallbackEncoding;
    this.#names = firstLine.slice(firstLine.indexOf(' ', 'diff --'.length) + 1);
    this.#file = {
      type: 'file',
      oldPath: null,
      newPath: null,
      status: 'modified',
      binary: false,
      git: true,
    };
    if (!firstLine.startsWith('diff --git ')) this.#file.combined = true;
  }

  get takesHunks(): boolean {
    return !this.#file.binary && (this.#newLabel !== undefined || this.#oldLabel === undefined);
  }

  get hasLabels(): boolean {
    return this.#newLabel !== undefined;
  }

  /** Whether the lines so far would be cut off if the input ended here. */
  get awaitsHunks(): boolean {
    return this.#lacksHunks('end');
  }

  /** Git applies hunks only below labels, with `/dev/null` where a mode line says so and only there. */
  get labelsFitStatus(): boolean {
    const { status, oldMode, newMode, combined } = this.#file;
    if (!this.#oldLabel || !this.#newLabel) return combined ?? false;
    if (status !== 'modified' && this.#oldLabel.path === this.#newLabel.path) return false;
    if (status === 'added') return this.#oldLabel.path === NO_FILE && !!newMode && !oldMode;
    return status !== 'deleted' || (this.#newLabel.path === NO_FILE && !!oldMode && !newMode);
  }

  take(text: string): boolean {
    const isTaken = this.#takeLabel(text) || (!this.#oldLabel && this.#takeDetail(text));
    this.#hasDetails ||= isTaken;
    return isTaken;
  }

  describe(next: Follower): FileEvent | HeaderFault | undefined {
    // A lone `diff --git` line is prose, as it is to git.
    if (!this.#hasDetails && next === 'line') return undefined;
    const file = this.#file;
    if (this.#oldLabel?.path === NO_FILE) file.status = 'added';
    if (this.#newLabel?.path === NO_FILE) file.status = 'deleted';
    if (typeof next === 'string' && this.#lacksHunks(next)) {
      return { reason: 'the file header is not followed by its hunks' };
    }
    const relabelled = this.#relabelledPaths();
    const paths = relabelled ?? this.#paths();
    if (!paths) return { reason: 'the two paths of the file header cannot be told apart' };
    if (!relabelled && !this.#agreesWith(paths)) {
      return { reason: 'the lines of the file header name different paths' };
    }
    if (file.status !== 'added') file.oldPath = detach(paths[0]);
    if (file.status !== 'deleted') file.newPath = detach(paths[1]);
    if (this.#oldLabel?.time) file.oldTime = detach(this.#oldLabel.time);
    if (this.#newLabel?.time) file.newTime = detach(this.#newLabel.time);
    return file;
  }

  #takeLabel(text: string): boolean {
    if (this.#newLabel) return false;
    const isOld = text.startsWith('--- ') && (!this.#oldLabel || this.#file.combined);
    if (!isOld && !(this.#oldLabel && text.startsWith('+++ '))) return false;
    const label = parseLabel(text.slice(4), this.#fallbackEncoding, true);
    // A merge can name each parent's path; the first parent's counts.
    if (isOld) this.#oldLabel ??= label;
    else this.#newLabel = label;
    return true;
  }

  #takeDetail(text: string): boolean {
    const name = EXTENDED_LINE.exec(text)?.[1];
    if (name !== undefined) return this.#takeExtended(name, text.slice(name.length + 1));
    if (text.startsWith('remerge ')) return true;
    this.hasBinaryPatch = text.startsWith('GIT binary patch');
    const isNotice = /^(Binary files|Files) /.test(text) && text.includes(' differ');
    if (!this.hasBinaryPatch && !isNotice) return false;
    this.#binaryPaths = parseBinaryNotice(text);
    this.#file.binary = this.isComplete = true;
    return true;
  }

  #takeExtended(name: string, value: string): boolean {
    const file = this.#file;
    // A header has one `index` line, below any similarity. More are another file's.
    if (file.oldHash !== undefined && name.endsWith('index')) return false;
    if (name === 'index') return this.#takeIndex(value);
    if (name.endsWith('mode')) return this.#takeMode(name, value);
    if (name.endsWith('index')) {
      if (!/^\d{1,3}%\s*$/.test(value)) return false;
      file[name === 'similarity index' ? 'similarity' : 'dissimilarity'] = parseInt(value, 10);
      return true;
    }
    file.status = name.startsWith('copy') ? 'copied' : 'renamed';
    if (name.endsWith('from') || name.endsWith('old')) this.#movedFrom = value;
    else this.#movedTo = value;
    return true;
  }

  #takeIndex(value: string): boolean {
    const [, oldHash, newHash, mode] = INDEX.exec(value.slice(0, LONGEST_INDEX)) ?? [];
    if (oldHash === undefined || newHash === undefined) return false;
    this.#file.oldHash = detach(oldHash);
    this.#file.newHash = detach(newHash);
    if (mode !== undefined) this.#file.newMode = this.#file.oldMode = mode;
    return true;
  }

  #takeMode(name: string, value: string): boolean {
    const [, mode, mergedMode] =
      /^(\d{3,6})(?:,\d{6}){0,999}(?:\.\.(\d{6}))?\s*$/.exec(value) ?? [];
    if (mode === undefined) return false;
    const statuses: Record<string, FileStatus> = {
      'new file mode': 'added',
      'deleted file mode': 'deleted',
    };
    const file = this.#file;
    file.status = statuses[name] ?? file.status;
    file[name.startsWith('new') ? 'newMode' : 'oldMode'] = mode;
    if (mergedMode !== undefined) file.newMode = mergedMode;
    return true;
  }

  #lacksHunks(next: 'line' | 'end'): boolean {
    const { status, binary, combined, oldMode, newMode, newHash } = this.#file;
    // A merge may leave no hunk worth showing, and svn labels a change of properties alone.
    if (this.#oldLabel) {
      if (!this.#newLabel || this.lines.at(-1)?.eol === '') return true;
      return !combined && !this.#newLabel.time && !isContentUnchanged(this.#file);
    }
    if (next === 'line' || binary) return false;
    if (status === 'added') return newHash !== undefined && !EMPTY_FILE_HASH.test(newHash);
    if (status === 'modified') return !oldMode || !newMode || oldMode === newMode;
    return status !== 'deleted' && this.#movedTo === undefined;
  }

  /** Where the labels name other files than the first line does, git goes by the labels. */
  #relabelledPaths(): PathPair | undefined {
    const [from, to] = [this.#oldLabel?.path, this.#newLabel?.path];
    const isMove = (this.#movedFrom ?? this.#movedTo) !== undefined;
    if (from === undefined || to === undefined || isMove || this.#file.combined) return undefined;
    const [names, trimmed] = [this.#names, this.#names.trimEnd()].map((text) =>
      parseGitNames(text, this.#fallbackEncoding),
    );
    // Padding or a time may follow a label's path.
    const agrees = (label: string, name: string): boolean =>
      label === NO_FILE ||
      (label.startsWith(name) && /^\s*$|^ +\d{4}-/.test(label.slice(name.length)));
    const areNamed = (pair?: PathPair): boolean =>
      !!pair && agrees(from, pair[0]) && agrees(to, pair[1]);
    if (areNamed(names) || areNamed(trimmed)) return undefined;
    const labels: PathPair = [from === NO_FILE ? to : from, to === NO_FILE ? from : to];
    if (!names && labels.join(' ') === this.#names) return undefined;
    const isUnprefixed = names?.[0] === names?.[1] && labels[0] === labels[1] && from === to;
    const pathOf = (label: string): string =>
      (isUnprefixed ? label : withoutPrefix(label)).trimEnd();
    return [pathOf(labels[0]), pathOf(labels[1])];
  }

  #paths(): PathPair | undefined {
    const [names, encoding] = [this.#names, this.#fallbackEncoding];
    const [from, to] = [this.#movedFrom, this.#movedTo];
    // A path may end in spaces, and so may a padded line. The path's other copy tells which.
    if (from !== undefined && to !== undefined) {
      const isFromExact = names.includes(`${from} `);
      const isToPadded = (!isFromExact && from !== from.trimEnd()) || !names.endsWith(to);
      const bareFrom = isFromExact ? from : from.trimEnd().replace(SVN_REVISION, '');
      return [
        unquotePath(bareFrom, encoding),
        unquotePath(isToPadded ? to.trimEnd() : to, encoding),
      ];
    }
    if (this.#file.combined) {
      const isPadded = !this.#newLabel?.path.endsWith(names);
      const path = unquotePath(isPadded ? names.trimEnd() : names, encoding);
      return [path, path];
    }
    const pathsOn = (line: string): PathPair | undefined => {
      const pair = parseGitNames(line, encoding);
      return pair && stripPrefixes(pair);
    };
    const named = pathsOn(names);
    if (named && named[0] === named[1]) return named;
    const trimmed = pathsOn(names.trimEnd());
    if (trimmed && trimmed[0] === trimmed[1]) return trimmed;
    const labelled: PathPair | undefined =
      this.#oldLabel && this.#newLabel ? [this.#oldLabel.path, this.#newLabel.path] : undefined;
    const fallback = labelled?.includes(NO_FILE) ? undefined : (labelled ?? this.#binaryPaths);
    return named ?? (fallback && stripPrefixes(fallback));
  }

  /** Two paths that differ do not vouch for each other, so the other lines must. */
  #agreesWith([oldPath, newPath]: PathPair): boolean {
    const isMove = this.#file.status === 'renamed' || this.#file.status === 'copied';
    if (isMove && !(this.#movedFrom && this.#movedTo)) return false;
    // Quotes, or a different encoding for each path, would make equal names look unlike.
    if (oldPath === newPath || /[^ -~]|"/.test(this.#names)) return true;
    const names = (text: string | undefined, path: string): boolean =>
      text === undefined || text === NO_FILE || text.trimEnd().endsWith(path.trimEnd());
    if (!names(this.#newLabel?.path, newPath)) return false;
    return isMove ? names(this.#names, newPath) : names(this.#oldLabel?.path, oldPath);
  }
}
