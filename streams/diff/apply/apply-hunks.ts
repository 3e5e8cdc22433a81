import { checkOptions } from '../../core/arguments.js';
import { quote, RevstreamError } from '../../core/error.js';
import { encodeText } from '../../core/input/encoding.js';
import { countOption } from '../../core/options.js';
import { count } from '../../core/strings.js';
import type { HunkEvent, HunkLine } from '../events.js';
import { wholeHunks } from '../syntax/event-checks.js';
import { formatRanges, linesAbove } from '../syntax/hunk-header.js';
import { ContentLines } from './content-lines.js';
import { type Change, place, type Search } from './placement.js';

export interface ApplyOptions {
  /** How many lines of context at each end of a hunk may differ, as `patch -F`; 0 by default. */
  fuzz?: number | undefined;
  /** How many lines a hunk may have moved; no limit by default. 0 applies a diff exactly. */
  maxOffset?: number | undefined;
}

/** A line's text as it stands in the content. */
type Spell = (line: HunkLine) => string;

const NOT_ASCII = /[\x80-\uffff]/;
const asText: Spell = ({ text }) => text;
const asBytes: Spell = ({ text, encoding }) =>
  NOT_ASCII.test(text) ? encodeText(text, encoding).toString('latin1') : text;

/** The content with one file's hunks applied. Throws `DOES_NOT_APPLY` if any does not fit. */
export function applyHunks(
  content: string,
  hunks: Iterable<HunkEvent>,
  options?: ApplyOptions,
): string;
export function applyHunks(
  content: Buffer,
  hunks: Iterable<HunkEvent>,
  options?: ApplyOptions,
): Buffer;
export function applyHunks(
  content: Uint8Array,
  hunks: Iterable<HunkEvent>,
  options?: ApplyOptions,
): Uint8Array;
export function applyHunks(
  content: string | Uint8Array,
  hunks: Iterable<HunkEvent>,
  options: ApplyOptions = {},
): string | Uint8Array {
  options = checkOptions('applyHunks', options, { fuzz: 'other', maxOffset: 'other' });
  const whole = wholeHunks('applyHunks', hunks);
  if (typeof content === 'string') return patch(content, whole, asText, options);
  if (!(content instanceof Uint8Array)) {
    throw new RevstreamError('BAD_OPTION', 'applyHunks takes its content as a string or bytes');
  }
  // One character for each byte, so that no encoding is assumed.
  const text = Buffer.from(content.buffer, content.byteOffset, content.length).toString('latin1');
  const patched = Buffer.from(patch(text, whole, asBytes, options), 'latin1');
  return Buffer.isBuffer(content) ? patched : new Uint8Array(patched);
}

/** Lines of the content from `start` up to `end`, and what a hunk puts in their place. */
interface Splice {
  start: number;
  end: number;
  lines: string[];
}

function patch(text: string, hunks: HunkEvent[], spell: Spell, options: ApplyOptions): string {
  const content = new ContentLines(text);
  const pieces: string[] = [];
  const append = (piece: string): void => {
    if (piece === '') return;
    if (pieces.at(-1)?.endsWith('\n') === false) pieces.push('\n');
    pieces.push(piece);
  };
  let kept = 0;
  for (const { start, end, lines } of splicesOf(content, hunks, spell, options)) {
    append(content.slice(kept, start));
    for (const line of lines) append(line);
    kept = end;
  }
  append(content.slice(kept, Infinity));
  return pieces.join('');
}

/** In the order of the content. */
function splicesOf(
  content: ContentLines,
  hunks: HunkEvent[],
  spell: Spell,
  options: ApplyOptions,
): Splice[] {
  const fuzz = countOption('fuzz', options.fuzz, 0, 0);
  const maxOffset = countOption('maxOffset', options.maxOffset, Infinity, 0);
  const statedLine = (hunk: HunkEvent): number => linesAbove(hunk.oldStart, hunk.oldLines);
  // The line numbers of repaired hunks are less to be trusted than their order.
  const isRepaired = hunks.some(({ repaired }) => repaired);
  const splices: Splice[] = [];
  let offset = 0;

  for (const hunk of isRepaired ? hunks : hunks.toSorted((a, b) => statedLine(a) - statedLine(b))) {
    const stated = statedLine(hunk);
    const floor = splices.at(-1)?.end ?? 0;
    const [first, last] = [stated - maxOffset, stated + maxOffset];
    const search = { expected: stated + offset, floor, first, last, fuzz };
    // A diff that was saved with CRLF does not tell which line ends the file has.
    const keepsCr = hunk.crlf === true && endsInCrlf(content, floor);
    const change = changeOf(hunk, spell, keepsCr);
    change.isLoose ||= maxOffset === 0;
    let at = place(content, change, search);
    // Their order may be wrong too.
    if (isRepaired) at ??= place(content, change, { ...search, expected: stated, floor: 0 });
    if (at === undefined || !insert(splices, spliceAt(at, change))) {
      const name = `hunk ${hunks.indexOf(hunk) + 1} (${formatRanges(hunk)})`;
      throw misfit(name, content, change, { ...search, expected: at ?? search.expected }, spell);
    }
    offset = at - stated;
  }
  return splices;
}

/** The last line may have no line end, and then the one above it tells. */
function endsInCrlf(content: ContentLines, line: number): boolean {
  const text = content.slice(Math.max(line - 2, 0), line + 1);
  return text[text.lastIndexOf('\n') - 1] === '\r';
}

function spliceAt(at: number, { before, after, leading, trailing }: Change): Splice {
  const lines = after.slice(leading, after.length - trailing);
  return { start: at + leading, end: at + before.length - trailing, lines };
}

/** False if it overlaps another. */
function insert(splices: Splice[], splice: Splice): boolean {
  const index = splices.findLastIndex(({ end }) => end <= splice.start) + 1;
  if ((splices[index]?.start ?? Infinity) < splice.end) return false;
  splices.splice(index, 0, splice);
  return true;
}

function changeOf(hunk: HunkEvent, spell: Spell, keepsCr: boolean): Change {
  const before: string[] = [];
  const after: string[] = [];
  let leading: number | undefined;
  let trailing = 0;
  for (const line of hunk.lines) {
    const eol = keepsCr && line.eol !== '\n' ? '\r\n' : '\n';
    const text = spell(line) + (line.noNewline ? '' : eol);
    if (line.kind !== 'context') leading ??= before.length;
    trailing = line.kind === 'context' && leading !== undefined ? trailing + 1 : 0;
    if (line.kind !== 'add') before.push(text);
    if (line.kind !== 'delete') after.push(text);
  }
  leading ??= before.length;
  return {
    before,
    after,
    leading,
    trailing,
    isAtTop: hunk.oldStart <= 1,
    isLoose: !!hunk.repaired,
  };
}

function misfit(
  name: string,
  content: ContentLines,
  { before, after }: Change,
  { expected, floor }: Search,
  spell: Spell,
): RevstreamError {
  const at = Math.max(expected, 0);
  const index = Math.max(content.firstDifference(before, at), 0);
  const [wanted = '', found] = [before[index], content.slice(at + index, at + index + 1)];
  const show = (line: string): string =>
    quote(spell === asText ? line : Buffer.from(line, 'latin1').toString());
  let cause = `it expects ${show(wanted)}, and the line is ${show(found)}`;
  if (found === '') cause = `the content has only ${count(content.count, 'line')}`;
  else if (found === wanted || before.length === 0) cause = 'its lines cannot go there';
  else if (found.trimEnd() === wanted.trimEnd()) cause += '; only their ends differ';
  if (after.length > 0 && content.holds(after, at)) cause += '; it seems to be applied already';
  else if (at < floor) cause += '; it overlaps the hunk before it';
  return new RevstreamError('DOES_NOT_APPLY', `${name} does not apply: ${cause}`, {
    line: at + index + 1,
  });
}
