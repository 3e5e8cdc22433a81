// The output of `tla changes`, and the like lines of the commands that apply a changeset.
import type { Core, Emit } from '../core/core.js';
import type { Line } from '../core/line.js';
import type { ParseOptions } from '../core/options.js';
import { escapePika, readListedPath } from './escapes.js';
import type { ChangeEvent, ChangesEvent } from './events.js';
import { type ListingFormat, openListing } from './listing.js';

type Meaning = Omit<ChangeEvent, 'type' | 'path' | 'oldPath'>;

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
  'C ': { status: 'modified', directory: false, modification: 'text', conflict: true },
  Cb: { status: 'modified', directory: false, modification: 'binary', conflict: true },
} satisfies Record<string, Meaning>;

/** The two characters that tla prints before a changed path. */
export type ChangeCode = keyof typeof MEANINGS;

const CODES = Object.keys(MEANINGS) as ChangeCode[];
const isCode = (text: string): text is ChangeCode => Object.hasOwn(MEANINGS, text);

export function createChange(code: ChangeCode, path: string, oldPath?: string): ChangeEvent {
  return { type: 'change', path, ...(oldPath !== undefined && { oldPath }), ...MEANINGS[code] };
}

function changeCode(change: ChangeEvent): ChangeCode {
  const fields = ['status', 'directory', 'modification', 'conflict'] as const;
  const matches = (meaning: Meaning): boolean =>
    fields.every((key) => meaning[key] === change[key]);
  return CODES.find((code) => matches(MEANINGS[code])) ?? 'M ';
}

/** A change as `tla changes` prints it, without the line feed. */
export function formatChange(change: ChangeEvent): string {
  const from = change.oldPath === undefined ? '' : `${escapePika(change.oldPath)}\t`;
  return `${changeCode(change)} ${from}${escapePika(change.path)}`;
}

const PROGRESS =
  /^\* (?:looking for|comparing to|star-merge by|applying|patching for|build(?:ing)? |from |making |computing changeset|setting aside|reapplying|tree is already)/;

/** The headings that `--diffs` and `--verbose` put above details of changes listed already. */
const DETAILS =
  /^\* (?:(?:added|removed|renamed|modified|retargeted) |(?:file|dir) metadata|(?:files|symlinks) replaced)/;

class ChangesFormat implements ListingFormat {
  readonly name = 'the output of tla changes';
  readonly recordStart = /^(?:=>|\/>) /;
  readonly #emit: Emit<ChangeEvent>;
  #hasStarted = false;
  #isInDetails = false;

  constructor(emit: Emit<ChangeEvent>) {
    this.#emit = emit;
  }

  read(text: string, line: Line): boolean {
    if (text.startsWith('* ')) {
      this.#hasStarted ||= PROGRESS.test(text);
      this.#isInDetails = this.#hasStarted && DETAILS.test(text);
      return this.#hasStarted;
    }
    if (this.#isInDetails) return true;
    const code = text.slice(0, 2);
    if (!isCode(code) || text[2] !== ' ') return false;
    // The commands that apply a changeset put one more space before the path.
    const words = text
      .slice(text[3] === ' ' ? 4 : 3)
      .trimEnd()
      .split('\t', 3);
    if (words.length !== (MEANINGS[code].status === 'renamed' ? 2 : 1) || words.includes('')) {
      return false;
    }
    const [path = '', oldPath] = words
      .map((word) => readListedPath(word.replace(/^\.\/(?=.)/, ''), line).path)
      .reverse();
    this.#hasStarted = true;
    this.#emit(createChange(code, path, oldPath));
    return true;
  }
}

export function openChangesParser(
  emit: Emit<ChangesEvent>,
  options: ParseOptions = {},
): Core<Buffer, ChangesEvent> {
  return openListing(new ChangesFormat(emit), emit, options);
}
