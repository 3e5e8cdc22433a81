// A file's `---` and `+++` lines, of which one may be damaged or missing.
import type { Repair } from '../read/header-reader.js';
import type { SavedLine } from '../read/saved-lines.js';

const LONE_OLD_LABEL = /^--- (?!\/dev\/null)\S+(\t|$)/;
/** Whatever is left of a label's marker. */
const OLD_MARKER = /^ ?-* ?/;
const NEW_MARKER = /^ ?\+* ?/;
const MOST_HELD = 64;

export const isLabel = (text: string): boolean =>
  text.startsWith('--- ') || text.startsWith('+++ ');

/** Whether these are a `---` and a `+++` line that name one file. */
export function areLabels(above: string, below: string): boolean {
  return below.startsWith('+++ ') && above.startsWith('--- ') && nameOneFile(above, below);
}

/** Whether these are the same, but for the marker of one. */
function areDamagedLabels(above: string, below: string): boolean {
  const hasMarkers = /^ ?(-+ |-*a\/)/.test(above) && /^ ?(\++ |\+*b\/)/.test(below);
  const isOneWhole = above.startsWith('--- ') !== below.startsWith('+++ ');
  return hasMarkers && isOneWhole && nameOneFile(above, below);
}

function nameOneFile(above: string, below: string): boolean {
  const [from, to] = [above.replace(OLD_MARKER, ''), below.replace(NEW_MARKER, '')].map(
    (label) => label.split('\t', 1)[0] ?? '',
  );
  if (!from || !to) return false;
  if (from === '/dev/null' || to === '/dev/null') return true;
  return from.slice(from.lastIndexOf('/') + 1) === to.slice(to.lastIndexOf('/') + 1);
}

/** Whether this line may stand between those that are held, which start with a label, and a hunk. */
export function mayFollowLabel(held: SavedLine[], text: string): boolean {
  const first = held[0]?.text;
  if (first === undefined || held.length >= MOST_HELD) return false;
  if (text.trim() === '') return true;
  if (held.length > 1 || !first.startsWith('--- ')) return false;
  return text.startsWith('+++ ') || areDamagedLabels(first, text);
}

/** The labels that end these lines, above any blank ones: where they start, and the last's index. */
export function findLabels(lines: string[]): { first: number; last: number } | undefined {
  const last = lines.findLastIndex((text) => text.trim() !== '');
  const [above = '', below = ''] = [lines[last - 1], lines[last]];
  const hasNew = below.startsWith('+++ ');
  if ((hasNew && above.startsWith('--- ')) || areDamagedLabels(above, below)) {
    return { first: last - 1, last };
  }
  return hasNew || LONE_OLD_LABEL.test(below) ? { first: last, last } : undefined;
}

/** The lines above a hunk, with both labels whole. GNU patch is content with one, and git is not. */
export function mendLabels(lines: SavedLine[], repair: Repair): SavedLine[] {
  const { first = -1, last = -1 } = findLabels(lines.map(({ text }) => text)) ?? {};
  const [above, below] = [lines[first], lines[last]];
  if (!above || !below) return lines;
  const lacking = ['---', '+++'].find(
    (marker, side) => ![above, below][side]?.text.startsWith(`${marker} `),
  );
  if (lacking === undefined) return lines;
  const name = (line: SavedLine, marker: RegExp): string =>
    isLabel(line.text) ? line.text.slice('--- '.length) : line.text.replace(marker, '');
  const line = lacking === '---' ? above.line : below.line + Number(first === last);
  repair(`${first === last ? 'added' : 'mended'} the ${lacking} line of this header`, line);
  return lines.toSpliced(
    first,
    last - first + 1,
    { ...above, text: `--- ${name(above, OLD_MARKER)}` },
    { ...below, text: `+++ ${name(below, NEW_MARKER)}`, bom: false },
  );
}
