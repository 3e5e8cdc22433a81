// The output of `tla changes`, and the like lines of the commands that apply a changeset.
import { checkArgument } from '../core/arguments.js';
import type { Core, Emit } from '../core/core.js';
import type { Line } from '../core/input/line.js';
import type { ParseOptions } from '../core/options.js';
import { escapePika, readListedPath } from './escapes.js';
import type { ChangeEvent, ChangesEvent } from './events.js';
import { type ListingFormat, openListing } from './listing.js';

type Meaning = Omit<ChangeEvent, 'type' | 'path' | 'oldPath'>;

const MISSING = { conflict: true, missing: true } as const;

/** Of two codes with one meaning, the first is written. */
const MEANINGS = {
  'A ': { status: 'added', directory: false },
  'A/': { status: 'added', directory: true },
  'D ': { status: 'deleted', directory: false },
  'D/': { status: 'deleted', directory: true },
  '=>': { status: 'renamed', directory: false },
  '/>': { status: 'renamed', directory: true },
  'M ': { status: 'modified', directory: false, modification: 'text' },
  Mb: { status: 'modified', directory: false, modification: 'binary' },
  '--': { status: 'modified', directory: false, modification: 'permissions' },
  '-/': { status: 'modified', directory: true, modification: 'permissions' },
  '->': { status: 'modified', directory: false, modification: 'symlink-target' },
  fl: { status: 'modified', directory: false, modification: 'file-to-symlink' },
  lf: { status: 'modified', directory: false, modification: 'symlink-to-file' },
  // The rest are printed only while a changeset is applied.
  'M->': { status: 'modified', directory: false, modification: 'symlink-target' },
  '--/': { status: 'modified', directory: true, modification: 'permissions' },
  ch: { status: 'modified', directory: false },
  cl: { status: 'modified', directory: false, modification: 'text' },
  'C ': { status: 'modified', directory: false, modification: 'text', conflict: true },
  Cb: { status: 'modified', directory: false, modification: 'binary', conflict: true },
  CA: { status: 'added', directory: false, conflict: true },
  'CA/': { status: 'added', directory: true, conflict: true },
  'C=>': { status: 'renamed', directory: false, conflict: true },
  'C/>': { status: 'renamed', directory: true, conflict: true },
  'C->': { status: 'modified', directory: false, modification: 'symlink-target', conflict: true },
  'C--': { status: 'modified', directory: false, modification: 'permissions', conflict: true },
  Cch: { status: 'modified', directory: false, conflict: true },
  '?M': { status: 'modified', directory: false, modification: 'text', ...MISSING },
  '?--': { status: 'modified', directory: false, modification: 'permissions', ...MISSING },
  '?-/': { status: 'modified', directory: true, modification: 'permissions', ...MISSING },
  '?r': { status: 'renamed', directory: false, ...MISSING },
  '?r/': { status: 'renamed', directory: true, ...MISSING },
} satisfies Record<string, Meaning>;

/** The two or three characters that tla prints before a changed path. */
export type ChangeCode = keyof typeof MEANINGS;

/** Leads the second line of a rename whose source is missing. */
const NEW_NAME = '     => ';

const CODES = Object.keys(MEANINGS) as ChangeCode[];
const isCode = (text: string): text is ChangeCode => Object.hasOwn(MEANINGS, text);

export function createChange(code: ChangeCode, path: string, oldPath?: string): ChangeEvent {
  return { type: 'change', path, ...(oldPath !== undefined && { oldPath }), ...MEANINGS[code] };
}

function changeCode(change: ChangeEvent): ChangeCode {
  const fields = ['status', 'directory', 'modification', 'conflict', 'missing'] as const;
  const matches = (meaning: Meaning): boolean =>
    fields.every((key) => meaning[key] === change[key]);
  return CODES.find((code) => matches(MEANINGS[code])) ?? 'M ';
}

/** A change as `tla changes` prints it, without the line feed. */
export function formatChange(change: ChangeEvent): string {
  checkArgument('the change', change, 'object');
  const arrow = change.missing ? `\n${NEW_NAME}` : '\t';
  const from = change.oldPath === undefined ? '' : escapePika(change.oldPath) + arrow;
  return `${changeCode(change)} ${from}${escapePika(change.path)}`;
}

const PROGRESS =
  /^\* (?:looking for|comparing to|star-merge by|applying|patching for|build(?:ing)? |from |making |computing changeset|setting aside|reapplying|tree is already)/;

/** The headings that `--diffs` and `--verbose` put above details of changes listed already. */
const DETAILS =
  /^\* (?:(?:added|removed|renamed|modified|retargeted) |(?:file|dir) metadata|(?:files|symlinks) replaced)/;

/** A rename whose new name is on the next line. */
interface PendingRename {
  code: ChangeCode;
  oldPath: string;
}

class ChangesFormat implements ListingFormat {
  readonly name = 'the output of tla changes';
  readonly recordStart = /^(?:=>|\/>) /;
  readonly #emit: Emit<ChangeEvent>;
  #hasStarted = false;
  #isInDetails = false;
  #rename: PendingRename | undefined;

  constructor(emit: Emit<ChangeEvent>) {
    this.#emit = emit;
  }

  read(text: string, line: Line): boolean {
    if (this.#rename) return this.#readNewName(this.#rename, text, line);
    if (text.startsWith('* ')) {
      this.#hasStarted ||= PROGRESS.test(text);
      this.#isInDetails = this.#hasStarted && DETAILS.test(text);
      return this.#hasStarted;
    }
    if (this.#isInDetails) return true;
    const code = text.slice(0, text[2] === ' ' ? 2 : 3);
    if (!isCode(code) || text[code.length] !== ' ') return false;
    // The commands that apply a changeset put one more space before the path.
    const words = text
      .slice(text[3] === ' ' ? 4 : 3)
      .trimEnd()
      .split('\t', 3);
    const { status, missing }: Meaning = MEANINGS[code];
    if (words.length !== (status === 'renamed' && !missing ? 2 : 1) || words.includes('')) {
      return false;
    }
    const [path = '', oldPath] = words.map((word) => pathOf(word, line)).reverse();
    this.#hasStarted = true;
    if (status === 'renamed' && missing) this.#rename = { code, oldPath: path };
    else this.#emit(createChange(code, path, oldPath));
    return true;
  }

  finish(): void {
    const rename = this.#rename;
    this.drop();
    // The output was cut, so only the old name is known.
    if (rename) this.#emit(createChange(rename.code, rename.oldPath));
  }

  drop(): void {
    this.#rename = undefined;
  }

  #readNewName({ code, oldPath }: PendingRename, text: string, line: Line): boolean {
    if (!text.startsWith(NEW_NAME)) {
      this.finish();
      return this.read(text, line);
    }
    this.#emit(createChange(code, pathOf(text.slice(NEW_NAME.length).trimEnd(), line), oldPath));
    this.drop();
    return true;
  }
}

function pathOf(word: string, line: Line): string {
  return readListedPath(word.replace(/^\.\/(?=.)/, ''), line).path;
}

export function openChangesParser(
  emit: Emit<ChangesEvent>,
  options: ParseOptions = {},
): Core<Buffer, ChangesEvent> {
  return openListing(new ChangesFormat(emit), emit, options);
}
