// The lines of `tla inventory`: [CLASS][KIND]PATH[<TAB>ID], where flags choose the columns.
import type { Core, Emit } from '../core/core.js';
import type { Line } from '../core/input/line.js';
import { choiceOption, type ParseOptions } from '../core/options.js';
import { detach } from '../core/strings.js';
import { CATEGORY_LETTERS, KIND_LETTERS, NO_ID } from './entry-line.js';
import { readListedPath } from './escapes.js';
import type { EntryCategory, EntryEvent, InventoryEvent } from './events.js';
import { isPrompt, type ListingFormat, MAX_TITLE_LINES, openListing } from './listing.js';

export interface ParseInventoryOptions extends ParseOptions {
  /** The output was made with `--unescaped`. Only output with no class column needs this. */
  unescaped?: boolean | undefined;
  /** The one class that was asked for, in which case tla prints no class column. */
  category?: EntryCategory | undefined;
}

function byLetter<Name extends string>(letters: Record<Name, string>): Map<string, Name> {
  return new Map((Object.keys(letters) as Name[]).map((name) => [letters[name], name]));
}
const CATEGORIES = byLetter(CATEGORY_LETTERS);
const KINDS = byLetter(KIND_LETTERS);

const COLUMNS = /^(?:([SPBJUT])([? ]) )?(?:([rd>]) )?([^\t]+)(?:\t(.+))?$/s;
const ESCAPED_PATH = /^[!-\x7f]+$/;

class InventoryFormat implements ListingFormat {
  readonly name = 'the output of tla inventory';
  readonly recordStart = /^[A-Z][? ] [rd>] /;
  readonly #emit: Emit<EntryEvent>;
  readonly #options: ParseInventoryOptions;
  /** Which columns the lines have, once that is known; 0 for bare paths. */
  #shape: number | undefined;
  /** Bare words at the top, which were a title if lines with columns follow. */
  #undecided: EntryEvent[] = [];
  /** Lines that belong to the last id. */
  #linesToSkip = 0;

  constructor(emit: Emit<EntryEvent>, options: ParseInventoryOptions) {
    if (options.category !== undefined) {
      choiceOption('category', options.category, ['source', ...[...CATEGORIES.values()].slice(1)]);
    }
    this.#emit = emit;
    this.#options = options;
  }

  read(text: string, line: Line): boolean {
    if (this.#linesToSkip > 0) return this.#linesToSkip-- > 0;
    // Blanks at the end are a terminal's padding, unless an id repeats a name that ends in one.
    const columns = this.#options.unescaped || text.includes(')\t') ? text : text.trimEnd();
    const [, letter = '', flag, kindLetter = '', word, id] = COLUMNS.exec(columns) ?? [];
    if (word === undefined) return false;
    const shape = (letter ? 4 : 0) + (kindLetter ? 2 : 0) + (id ? 1 : 0);
    if (shape !== (this.#shape ?? shape)) return false;
    // Without a class column, only escaping sets a path apart from other text.
    if (!letter && !this.#options.unescaped && !ESCAPED_PATH.test(word)) return false;
    if (!letter && !id && this.#shape === undefined && isPrompt(text)) return false;
    if (!letter && id && id !== NO_ID && !/^(?:[A-Za-z]_|\?)/.test(id)) return false;

    const { path, encoding } = readListedPath(word, line);
    const hasId = id !== undefined && id !== NO_ID;
    const entry: EntryEvent = {
      type: 'entry',
      path,
      category: CATEGORIES.get(letter) ?? this.#options.category ?? (hasId ? 'source' : null),
      kind: KINDS.get(kindLetter) ?? null,
      untagged: flag === '?',
      id: hasId ? this.#readId(id, path) : null,
    };
    if (encoding !== undefined) entry.encoding = encoding;
    if (shape === 0 && this.#shape === undefined) return this.#holdBarePath(entry);
    this.#undecided = [];
    this.#shape = shape;
    this.#emit(entry);
    return true;
  }

  emptyLine(): void {
    if (this.#linesToSkip > 0) this.#linesToSkip--;
  }

  finish(): void {
    if (this.#undecided.length > 0) this.#shape = 0;
    for (const entry of this.#undecided.splice(0)) this.#emit(entry);
  }

  #holdBarePath(entry: EntryEvent): true {
    if (this.#undecided.push(entry) > MAX_TITLE_LINES) this.finish();
    return true;
  }

  /** Some ids end in the raw path or name, line ends and all. */
  #readId(id: string, path: string): string {
    if (!/^(?:\?(?!_)|[aw]_)/.test(id)) return detach(id);
    const raw = id.startsWith('?') ? path : path.slice(path.lastIndexOf('/') + 1);
    const lineEnd = raw.search(/\r?\n|\r$/);
    if (lineEnd < 0 || !id.endsWith(raw.slice(0, lineEnd))) return detach(id);
    this.#linesToSkip = raw.split('\n').length - 1;
    return detach(id + raw.slice(lineEnd));
  }
}

export function openInventoryParser(
  emit: Emit<InventoryEvent>,
  options: ParseInventoryOptions = {},
): Core<Buffer, InventoryEvent> {
  return openListing(new InventoryFormat(emit, options), emit, options);
}
