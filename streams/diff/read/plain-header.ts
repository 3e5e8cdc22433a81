import { detach } from '../../core/strings.js';
import type { FileEvent, FileStatus } from '../events.js';
import { isMissingFile, type Label, parseBinaryNotice, parseLabel } from '../syntax/path-label.js';
import { unquotePath } from '../syntax/quoting.js';
import type { FileHeader, Follower, HeaderFault } from './file-header.js';
import type { SavedLine } from './saved-lines.js';

const BAZAAR_LINE = /^=== (added|removed|modified|renamed) (?:file|symlink) '/;
const BAZAAR_STATUS: Record<string, FileStatus> = {
  added: 'added',
  removed: 'deleted',
  renamed: 'renamed',
};
/** A depot file, its type, and maybe the file that it is compared with. */
const PERFORCE_LINE =
  /^==== (\/\/[^#]+)#\w+(?: \(([\w+/]+)\))?(?: - ([^#]+?)(?:#\w+)?(?: \([\w+/]+\))?)? ====(?: \(?\w+\)?)?$/;

/** The order in which the lines of a header may come; any of them may be absent. */
const [NOTHING, TITLE, RULE, REVISIONS, COMMAND, OLD_LABEL, NEW_LABEL] = [0, 1, 2, 3, 4, 5, 6];

/** The header of any tool but git: GNU diff, tla, svn, hg, cvs, bzr, quilt, Perforce. */
export class PlainHeader implements FileHeader {
  readonly lines: SavedLine[] = [];
  isComplete = false;
  readonly #fallbackEncoding: string;
  #reached = NOTHING;
  /** The paths and status that an `Index:` or `===` line gives. */
  #titlePaths: [string, string] | undefined;
  #titleStatus: FileStatus | undefined;
  #oldLabel: Label | undefined;
  #newLabel: Label | undefined;
  #isBinary = false;
  #isPerforce = false;
  #hasCommand = false;

  constructor(fallbackEncoding: string) {
    this.#fallbackEncoding = fallbackEncoding;
  }

  get takesHunks(): boolean {
    return this.hasLabels || (this.#isPerforce && this.#reached === TITLE);
  }

  get hasLabels(): boolean {
    return this.#reached === NEW_LABEL && !this.#isBinary;
  }

  /** Whether the lines so far are an `Index:` title and its rule, which svn also puts above git's. */
  get isOnlyTitle(): boolean {
    return this.#reached === RULE;
  }

  take(text: string): boolean {
    const reached = this.#reached;
    if (reached === NEW_LABEL) return false;
    if (reached === OLD_LABEL) {
      if (!text.startsWith('+++ ')) return false;
      this.#newLabel = parseLabel(text.slice(4), this.#fallbackEncoding, false);
      return this.#reach(NEW_LABEL);
    }
    if (text.startsWith('--- ')) {
      this.#oldLabel = parseLabel(text.slice(4), this.#fallbackEncoding, false);
      return this.#reach(OLD_LABEL);
    }
    if (this.#takeBinaryNotice(text)) return (this.#isBinary = this.isComplete = true);
    if (this.#isPerforce) return text === '' && this.lines.length === 1;
    if (text.startsWith('diff ')) {
      return reached < COMMAND && (this.#hasCommand = this.#reach(COMMAND));
    }
    if (reached === NOTHING) return this.#takeTitle(text) && this.#reach(TITLE);
    if (reached === TITLE && /^={10,}$/.test(text)) return this.#reach(RULE);
    if (reached === TITLE) return text.startsWith('=== target ') && (this.isComplete = true);
    return (
      reached < COMMAND && /^(RCS file:|retrieving revision) /.test(text) && this.#reach(REVISIONS)
    );
  }

  describe(next: Follower): FileEvent | HeaderFault | undefined {
    const hunk = typeof next === 'string' ? undefined : next;
    const [oldLabel, newLabel] = [this.#oldLabel, this.#newLabel];
    if (!hunk && !this.#isBinary && !this.#titleStatus) {
      // Libraries write labels alone for equal texts. The diff command prints nothing for those.
      const isCut = newLabel
        ? this.#hasCommand || this.lines.at(-1)?.eol === ''
        : oldLabel?.time && this.lines.length > 1;
      if (next === 'end' && isCut)
        return { reason: 'the file header is not followed by its hunks' };
      // Under a title, labels without hunks are also svn's change of properties alone.
      const isFile = newLabel ? this.#titlePaths || next === 'end' : this.#isPerforce;
      if (!isFile) return undefined;
    }
    const oldPath = oldLabel?.path ?? this.#titlePaths?.[0] ?? '';
    const newPath = newLabel?.path ?? this.#titlePaths?.[1] ?? '';
    let status = this.#titleStatus ?? 'modified';
    if (oldLabel && isMissingFile(oldLabel, hunk?.oldStart === 0 && hunk.oldLines === 0)) {
      status = 'added';
    } else if (newLabel && isMissingFile(newLabel, hunk?.newStart === 0 && hunk.newLines === 0)) {
      status = 'deleted';
    }
    const file: FileEvent = {
      type: 'file',
      oldPath: status === 'added' ? null : detach(oldPath),
      newPath: status === 'deleted' ? null : detach(newPath),
      status,
      binary: this.#isBinary,
    };
    if (oldLabel?.time) file.oldTime = detach(oldLabel.time);
    if (newLabel?.time) file.newTime = detach(newLabel.time);
    return file;
  }

  #reach(step: number): true {
    this.#reached = step;
    return true;
  }

  #takeTitle(text: string): boolean {
    if (text.startsWith('Index: ')) {
      const status = /\((added|deleted)\)$/.exec(text)?.[1] as FileStatus | undefined;
      const path = text.slice('Index: '.length, status && -` (${status})`.length);
      this.#titlePaths = [path, path];
      this.#titleStatus = status;
      return true;
    }
    const [, depotPath, type = '', otherPath] = PERFORCE_LINE.exec(text) ?? [];
    if (depotPath !== undefined) {
      this.#titlePaths = [depotPath, otherPath ?? depotPath];
      this.#isBinary = this.isComplete = type.includes('binary') || text.endsWith('(binary)');
      return (this.#isPerforce = true);
    }
    const [opening, verb = ''] = BAZAAR_LINE.exec(text) ?? [];
    if (opening === undefined) return false;
    const [oldPath = '', newPath = oldPath] = text
      .slice(opening.length, text.lastIndexOf("'"))
      .split("' => '");
    this.#titlePaths = [oldPath, newPath];
    this.#titleStatus = BAZAAR_STATUS[verb] ?? 'modified';
    return true;
  }

  #takeBinaryNotice(text: string): boolean {
    if (text.startsWith('Cannot display: file marked as')) return this.#titlePaths !== undefined;
    const only = /^Binary file (.+) has changed$/s.exec(text)?.[1];
    const paths = only === undefined ? parseBinaryNotice(text) : [only, only];
    if (!paths) return false;
    // cvs names a temporary file in the notice, and the real one in the title.
    if (this.#titlePaths && !this.#titleStatus) return true;
    [this.#oldLabel, this.#newLabel] = paths.map((path) => ({
      path: unquotePath(path, this.#fallbackEncoding),
      time: undefined,
    }));
    return true;
  }
}
