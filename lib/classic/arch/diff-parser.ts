import { readFile } from 'node:fs/promises';
import { checkOptions } from '../../../streams/core/arguments.js';
import { quote, RevstreamError, withPath } from '../../../streams/core/error.js';
import {
  DEFAULT_ENCODING,
  checkEncoding,
  decodeText,
} from '../../../streams/core/input/encoding.js';
import type { ParseOptions } from '../../../streams/core/options.js';
import type { DiffEvent, FileEvent, HunkEvent } from '../../../streams/diff/events.js';
import { formatDiffSync, parseDiffSync } from '../../../streams/diff/stages.js';
import { type Label, NO_FILE, parseLabel } from '../../../streams/diff/syntax/path-label.js';
import { openPatchText, type PatchPart } from '../../../streams/render/changes/patch-text.js';
import { span } from '../../../streams/render/html/markup.js';
import { escapeHtml } from '../../../streams/render/text/escape.js';
import { checkPath, fileError } from '../../system/files.js';

/** Line numbers count from 1; `index` is where the range starts in `lines`, from 0. */
export type ArchDiffRange = [
  line1: number,
  size1: number,
  line2: number,
  size2: number,
  index: number,
];

export interface ArchDiffData {
  /** Every line of the diff, with its line end. */
  lines: string[];
  /** As on the `---` line, unquoted. */
  filename1: string;
  /** As on the `+++` line, unquoted. */
  filename2: string;
  /** What follows the name; null if nothing does. */
  mtime1: string | null;
  mtime2: string | null;
  /** The numbers of each `@@` line. */
  hunks: ArchDiffRange[];
  /** Each run of deleted and added lines. A side with no lines has the number of its next line. */
  changes: ArchDiffRange[];
}

export interface ArchDiffContentOptions {
  /** Takes the place of the folder `orig` in the first name; empty removes that folder. */
  fileroot1?: string | undefined;
  /** The same for `mod` in the second. */
  fileroot2?: string | undefined;
}

export type ArchDiffParserOptions = Pick<ParseOptions, 'encoding' | 'maxLineLength'>;

type Parts = (PatchPart | undefined)[];

/** One file's unified diff, held whole. Each parse replaces the one before. */
export class ArchDiffParser {
  readonly #options: ArchDiffParserOptions;
  readonly #encoding: string;
  #data: ArchDiffData | undefined;
  /** What each of the lines is. */
  #parts: Parts = [];

  constructor(options: ArchDiffParserOptions = {}) {
    const { encoding, maxLineLength } = checkOptions('ArchDiffParser', options, {
      encoding: 'other',
      maxLineLength: 'other',
    });
    this.#options = { encoding, maxLineLength };
    const checked = checkEncoding(encoding);
    this.#encoding = checked.startsWith('utf-16') ? DEFAULT_ENCODING : checked;
  }

  parse(content: Uint8Array | string): this {
    this.#data = undefined;
    const events = parseDiffSync(content, this.#options);
    const file = onlyFile(events);
    const lines = splitAndDecode(formatDiffSync(events), this.#encoding);
    const parts = partsOf(events);
    const label = (part: PatchPart, path: string | null): Label => {
      const text = lines[parts.indexOf(part)]?.replace(/^\uFEFF?.{4}|\r?\n$/g, '');
      if (text === undefined) return { path: path ?? NO_FILE, time: undefined };
      return parseLabel(text, this.#encoding, file.git ?? false);
    };
    const [first, second] = [label('orig', file.oldPath), label('mod', file.newPath)];
    const hunks = events.filter(
      (event): event is HunkEvent => event.type === 'hunk' && !event.continued,
    );
    this.#parts = parts;
    this.#data = {
      lines,
      filename1: first.path,
      filename2: second.path,
      mtime1: first.time ?? null,
      mtime2: second.time ?? null,
      ...rangesOf(hunks, parts),
    };
    return this;
  }

  async parseFile(path: string): Promise<this> {
    path = checkPath('the path', path);
    this.#data = undefined;
    try {
      return this.parse(await readFile(path));
    } catch (error) {
      throw withPath(fileError(error, path), path);
    }
  }

  get diffData(): ArchDiffData {
    if (this.#data) return this.#data;
    throw new RevstreamError('NOT_FOUND', 'no diff has been parsed: call parse or parseFile first');
  }

  get lines(): string[] {
    return this.diffData.lines;
  }

  get filename1(): string {
    return this.diffData.filename1;
  }

  get filename2(): string {
    return this.diffData.filename2;
  }

  get mtime1(): string | null {
    return this.diffData.mtime1;
  }

  get mtime2(): string | null {
    return this.diffData.mtime2;
  }

  get hunks(): ArchDiffRange[] {
    return this.diffData.hunks;
  }

  get changes(): ArchDiffRange[] {
    return this.diffData.changes;
  }

  content(options?: ArchDiffContentOptions): string {
    return this.#rerooted(options).join('');
  }

  /** The content as HTML, with spans of the classes `patch_orig`, `_mod`, `_line`, `_add`, `_del`. */
  markupContent(options?: ArchDiffContentOptions): string {
    const marked = this.#rerooted(options).map((line, index) => {
      const part = this.#parts[index];
      const text = line.replace(/\r?\n$/, '');
      const html = part && part !== 'meta' ? span(`patch_${part}`, text) : escapeHtml(text);
      return html + line.slice(text.length);
    });
    return marked.join('');
  }

  #rerooted(options?: ArchDiffContentOptions): string[] {
    const { fileroot1, fileroot2 } = checkOptions('ArchDiffParser', options, {
      fileroot1: 'string',
      fileroot2: 'string',
    });
    return this.lines.map((line, index) => {
      const part = this.#parts[index];
      if (part === 'orig') return reroot(line, /^(\uFEFF?--- "?)orig\//, fileroot1);
      return part === 'mod' ? reroot(line, /^(\+\+\+ "?)mod\//, fileroot2) : line;
    });
  }
}

function onlyFile(events: DiffEvent[]): FileEvent {
  const files = events.filter((event) => event.type === 'file');
  const [file] = files;
  if (!file || files.length > 1) {
    const reason = `this is a diff of ${files.length} files, not of one; parseDiff reads any number`;
    throw new RevstreamError('WRONG_FORMAT', reason);
  }
  if (!file.combined) return file;
  throw new RevstreamError(
    'UNSUPPORTED_FORMAT',
    'this diff is a combined one; parseDiff reads those',
  );
}

/** Each line by itself, since a diff's lines need not share an encoding. */
function splitAndDecode(bytes: Buffer, encoding: string): string[] {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length;) {
    const end = bytes.indexOf('\n', at) + 1 || bytes.length;
    lines.push(decodeText(bytes.subarray(at, end), encoding));
    at = end;
  }
  return lines;
}

function partsOf(events: DiffEvent[]): Parts {
  const parts: Parts = [];
  const view = openPatchText(
    () => undefined,
    (part, text) => {
      parts.push(part);
      return text;
    },
  );
  for (const event of events) if (event.type !== 'problem') view.write(event);
  return parts;
}

function rangesOf(events: HunkEvent[], parts: Parts): Pick<ArchDiffData, 'hunks' | 'changes'> {
  const hunks: ArchDiffRange[] = [];
  const changes: ArchDiffRange[] = [];
  let change: ArchDiffRange | undefined;
  let [line1, line2] = [0, 0];
  parts.forEach((part, index) => {
    const hunk = part === 'line' ? events[hunks.length] : undefined;
    if (hunk) {
      const { oldStart, oldLines, newStart, newLines } = hunk;
      hunks.push([oldStart, oldLines, newStart, newLines, index]);
      // The `@@` line numbers an empty side by the line before it.
      [line1, line2] = [oldStart + Number(oldLines === 0), newStart + Number(newLines === 0)];
      change = undefined;
    } else if (part === undefined) {
      [line1, line2, change] = [line1 + 1, line2 + 1, undefined];
    } else if (part === 'add' || part === 'del') {
      if (!change || (part === 'del' && change[3] > 0)) {
        changes.push((change = [line1, 0, line2, 0, index]));
      }
      if (part === 'del') change[1] = ++line1 - change[0];
      else change[3] = ++line2 - change[2];
    }
  });
  return { hunks, changes };
}

function reroot(line: string, folder: RegExp, root: string | undefined): string {
  if (root === undefined) return line;
  if (/[\t\r\n]/.test(root)) {
    throw new RevstreamError(
      'BAD_OPTION',
      `the file root ${quote(root)} holds a tab or a line end`,
    );
  }
  const prefix = root === '' || root.endsWith('/') ? root : `${root}/`;
  return line.replace(folder, (_, marker: string) => marker + prefix);
}
