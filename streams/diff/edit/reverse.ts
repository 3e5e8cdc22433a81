import type { Core, Emit } from '../../core/core.js';
import { quote } from '../../core/error.js';
import { DEFAULT_ENCODING } from '../../core/input/encoding.js';
import type {
  DiffInput,
  FileEndEvent,
  FileEvent,
  HunkEvent,
  HunkLine,
  TextEvent,
} from '../events.js';
import { isContentUnchanged } from '../syntax/blob-hashes.js';
import { badEvent, checkEvent } from '../syntax/event-checks.js';
import { heldLength, MAX_HELD_LENGTH } from '../syntax/held-length.js';
import { quotePath } from '../syntax/quoting.js';

const OPPOSITE_STATUS = { added: 'deleted', deleted: 'added' } as const;
const OPPOSITE_KIND = { add: 'delete', delete: 'add', context: 'context' } as const;
const PAIRED_FIELDS = [
  ['oldMode', 'newMode'],
  ['oldHash', 'newHash'],
  ['oldTime', 'newTime'],
] as const;

/** Events that are not a diff's own pass through. */
export function openDiffReverser<Event extends DiffInput>(emit: Emit<Event>): Core<Event, Event> {
  const order = new SwapOrder(emit as Emit<DiffInput>);
  let binary: BinaryBlocks | undefined;
  let file: FileEvent | undefined;
  return {
    write(event: DiffInput) {
      checkEvent('reverseDiff', event);
      if (event.type === 'file') {
        file = event;
        binary = event.binary ? new BinaryBlocks((text) => order.write(text)) : undefined;
        order.write(reverseFile(event));
      } else if (event.type === 'hunk') {
        order.write(reverseHunk(event));
      } else if (event.type === 'file-end') {
        if (file) checkRemoval(file, event);
        binary?.end(event.damaged === true);
        binary = undefined;
        order.write({ ...event, added: event.deleted, deleted: event.added });
      } else if (event.type === 'text' && binary) {
        binary.write(event);
      } else {
        order.write(event);
      }
    },
    end: () => order.flush(),
  };
}

/** `git diff -D` leaves out the lines of a deleted file, which would then come back empty. */
function checkRemoval(file: FileEvent, { deleted, damaged }: FileEndEvent): void {
  if (file.status !== 'deleted' || file.binary || deleted > 0 || damaged) return;
  const reason = `the removal of ${quote(file.oldPath ?? '')} cannot be reversed without its lines`;
  if (file.anyContent) throw badEvent(reason);
  if (file.oldHash === undefined || isContentUnchanged(file)) return;
  throw badEvent(`${reason}: leave out -D`);
}

function reverseFile(file: FileEvent): FileEvent {
  const { header, ...fields } = file;
  const { oldPath, newPath, status } = file;
  const name = quote(newPath ?? oldPath ?? '');
  if (file.combined) throw badEvent(`the combined diff of ${name} has no opposite`);
  if (status === 'copied') {
    const why = 'removing a copy takes all its lines: make the diff without -C';
    throw badEvent(`the copy ${name} cannot be reversed, because ${why}`);
  }
  const reversed: FileEvent = { ...fields, oldPath: newPath, newPath: oldPath };
  if (status === 'added' || status === 'deleted') reversed.status = OPPOSITE_STATUS[status];
  for (const [one, other] of PAIRED_FIELDS) {
    for (const [to, from] of [
      [one, other],
      [other, one],
    ] as const) {
      const value = file[from];
      if (value === undefined) Reflect.deleteProperty(reversed, to);
      else reversed[to] = value;
    }
  }
  // Another tool's labels are kept as they are, so that the patch needs the same -p as before.
  const [, from, to] =
    (file.git ? null : /^--- ([^\n]*)\n\+\+\+ ([^\n]*)/m.exec(header ?? '')) ?? [];
  if (from !== undefined && to !== undefined) reversed.header = `--- ${to}\n+++ ${from}\n`;
  else if (hasLegacyEscapes(file)) reversed.encoding ??= DEFAULT_ENCODING;
  return reversed;
}

/** Whether the header's escapes spell a path in other bytes than its UTF-8. */
function hasLegacyEscapes({ header = '', oldPath, newPath }: FileEvent): boolean {
  const isSpelled = (path: string | null): boolean =>
    path === null || header.includes(path) || header.includes(quotePath(path).slice(1));
  return /\\[23]\d\d/.test(header) && !(isSpelled(oldPath) && isSpelled(newPath));
}

function reverseHunk(hunk: HunkEvent): HunkEvent {
  const lines: HunkLine[] = [];
  let added: HunkLine[] = [];
  const endRun = (): void => {
    for (const line of added) lines.push(line);
    added = [];
  };
  // In a run of changes, the removed lines come first.
  for (const line of hunk.lines) {
    const kind = OPPOSITE_KIND[line.kind];
    if (kind === 'context' && added.length > 0) endRun();
    const opposite = { ...line, kind, oldLine: line.newLine, newLine: line.oldLine };
    (kind === 'add' ? added : lines).push(opposite);
  }
  endRun();
  const { oldStart: newStart, oldLines: newLines, newStart: oldStart, newLines: oldLines } = hunk;
  const reversed = { ...hunk, oldStart, oldLines, newStart, newLines, lines };
  if (reversed.header !== undefined) delete reversed.header;
  return reversed;
}

/** A binary patch is the change, a blank line, and the change back. The two trade places. */
class BinaryBlocks {
  readonly #emit: Emit<TextEvent>;
  readonly #first: TextEvent[] = [];
  #last: TextEvent | undefined;

  constructor(emit: Emit<TextEvent>) {
    this.#emit = emit;
  }

  write(event: TextEvent): void {
    const from = this.#first.length === 0 ? 1 : 0;
    const cut = this.#last ? 0 : event.text.slice(from).search(/(?<=^|\n)(literal|delta) \d+\r?\n/);
    if (cut < 0) {
      this.#first.push(event);
      return;
    }
    const at = this.#last ? 0 : cut + from;
    if (at > 0) this.#first.push({ ...event, text: event.text.slice(0, at) });
    this.#emit((this.#last = { ...event, text: event.text.slice(at) }));
  }

  end(isDamaged: boolean): void {
    if (this.#first.length > 0 && !this.#last && !isDamaged) {
      throw badEvent('a binary patch cannot be reversed without its second block');
    }
    // The blank line that ends the input's last block may have been trimmed away.
    if (this.#last && !/(^|\n)\r?\n$/.test(this.#last.text)) {
      this.#emit({ ...this.#last, text: this.#last.text.endsWith('\n') ? '\n' : '\n\n' });
    }
    for (const event of this.#first) this.#emit(event);
  }
}

/**
 * Git shows a swap of file and symlink as a removal and then an addition, and applies them only in
 * that order. So a reversed removal waits to see whether the next file is its other half.
 */
class SwapOrder {
  readonly #emit: Emit<DiffInput>;
  #held: DiffInput[] = [];
  #length = 0;
  #addedPath: string | null = null;
  #state: 'passing' | 'holding' | 'waiting' | 'overtaking' = 'passing';

  constructor(emit: Emit<DiffInput>) {
    this.#emit = emit;
  }

  write(event: DiffInput): void {
    if (event.type === 'file') this.#startFile(event);
    else if (this.#state === 'waiting' && event.type !== 'notice') this.flush();
    if (this.#state === 'holding') {
      this.#hold(event);
      return;
    }
    this.#emit(event);
    if (this.#state === 'overtaking' && event.type === 'file-end') this.flush();
  }

  flush(): void {
    this.#state = 'passing';
    this.#length = 0;
    for (const event of this.#held.splice(0)) this.#emit(event);
  }

  #startFile({ git, status, oldPath, newPath }: FileEvent): void {
    if (this.#state === 'waiting' && status === 'deleted' && oldPath === this.#addedPath) {
      this.#state = 'overtaking';
      return;
    }
    this.flush();
    this.#addedPath = newPath;
    if (git && status === 'added') this.#state = 'holding';
  }

  #hold(event: DiffInput): void {
    this.#held.push(event);
    this.#length += heldLength(event);
    if (this.#length > MAX_HELD_LENGTH) this.flush();
    else if (event.type === 'file-end') this.#state = 'waiting';
  }
}
