import { checkOptions } from '../core/arguments.js';
import { encodeText } from '../core/encoding.js';
import { quote, RevstreamError } from '../core/error.js';
import { countOption } from '../core/options.js';
import { count } from '../core/strings.js';
import { ContentLines } from './content-lines.js';
import { wholeHunks } from './event-checks.js';
import type { HunkEvent, HunkLine } from './events.js';
import { formatRanges, linesAbove } from './hunk-header.js';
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

function patch(text: string, hunks: HunkEvent[], spell: Spell, options: ApplyOptions): string {
  const fuzz = countOption('fuzz', options.fuzz, 0, 0);
  const maxOffset = countOption('maxOffset', options.maxOffset, Infinity, 0);
  const content = new ContentLines(text);
  const pieces: string[] = [];
  const append = (piece: string): void => {
    if (piece === '') return;
    if (pieces.at(-1)?.endsWith('\n') === false) pieces.push('\n');
    pieces.push(piece);
  };
  let floor = 0;
  let offset = 0;

  for (const hunk of inOrder(hunks)) {
    const stated = linesAbove(hunk.oldStart, hunk.oldLines);
    const [first, last] = [stated - maxOffset, stated + maxOffset];
    const search = { expected: stated + offset, floor, first, last, fuzz };
    // A diff that was saved with CRLF does not tell which line ends the file has.
    const keepsCr = hunk.crlf === true && content.slice(floor, floor + 1).endsWith('\r\n');
    const change = changeOf(hunk, spell, keepsCr);
    change.isLoose ||= maxOffset === 0;
    const at = place(content, change, search);
    if (at === undefined) {
      const name = `hunk ${hunks.indexOf(hunk) + 1} (${formatRanges(hunk)})`;
      throw misfit(name, content, change, search, spell);
    }
    const { before, after, leading, trailing } = change;
    append(content.slice(floor, at + leading));
    for (const line of after.slice(leading, after.length - trailing)) append(line);
    floor = at + before.length - trailing;
    offset = at - stated;
  }
  append(content.slice(floor, Infinity));
  return pieces.join('');
}

/** The line numbers of repaired hunks are less to be trusted than their order. */
function inOrder(hunks: HunkEvent[]): HunkEvent[] {
  if (hunks.some(({ repaired }) => repaired)) return hunks;
  return hunks.toSorted(
    (a, b) => linesAbove(a.oldStart, a.oldLines) - linesAbove(b.oldStart, b.oldLines),
  );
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
