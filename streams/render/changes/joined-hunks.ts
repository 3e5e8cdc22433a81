// Colours and word marks need many lines at once, so the pieces of a large hunk are joined again,
// into parts of a bounded size.
import type { Token } from '../../core/tokens.js';
import type { FileEvent, HunkEvent, HunkLine } from '../../diff/events.js';
import type { PatchEvent, View } from '../renderer.js';
import { type Block, blocksOf, type TokenizeSide } from './hunk-blocks.js';

/** A hunk, or as much of one as is held at a time. */
export interface JoinedHunk {
  type: 'joined-hunk';
  /** The hunk that starts here. */
  opens: HunkEvent | undefined;
  blocks: Block[];
}

export type JoinedEvent = Exclude<PatchEvent, HunkEvent> | JoinedHunk;

/** Gives the tokens of each line on one side of a hunk, which starts at `firstLine` of its file. */
export type TokenizeHunk = (
  path: string,
  lines: readonly string[],
  place: { firstLine: number; heading: string },
) => Token[][];

const MAX_LINES = 10_000;
const MAX_LENGTH = 1024 * 1024;

/** A larger hunk is data. Its lines go in short parts, unless they wait for their partners. */
const LARGEST_SOURCE = 50_000;
const SHORT_PART = 256;

/** Colouring is slow, and nobody reads further into one hunk than this. */
const MAX_COLOURED_LENGTH = 2 * 1024 * 1024;

/** What these hold is a name, not code. */
const LINK_MODES = new Set<string | undefined>(['120000', '160000']);

export function joiningHunks(view: View<JoinedEvent>, tokenize?: TokenizeHunk): View<PatchEvent> {
  let file: FileEvent | undefined;
  let opens: HunkEvent | undefined;
  let held: HunkLine[] = [];
  let heldLength = 0;
  let hunkLength = 0;
  let linesLeft = 0;
  let isReplacing = false;

  const tokenizeSide: TokenizeSide = (texts, side) => {
    const isOld = side === 'old';
    if (!tokenize || LINK_MODES.has(isOld ? file?.oldMode : file?.newMode)) return [];
    const numberOf = (line: HunkLine): number | null => (isOld ? line.oldLine : line.newLine);
    const first = held.find(numberOf);
    const path = (isOld ? file?.oldPath : file?.newPath) ?? '';
    const firstLine = (first && numberOf(first)) ?? 1;
    return tokenize(path, texts, { firstLine, heading: opens?.heading ?? '' });
  };

  const release = (): void => {
    if (!opens && held.length === 0) return;
    const isColoured = tokenize && hunkLength < MAX_COLOURED_LENGTH;
    const blocks = blocksOf(held, isColoured ? tokenizeSide : undefined);
    view.write({ type: 'joined-hunk', opens, blocks });
    hunkLength += heldLength;
    [opens, held, heldLength, isReplacing] = [undefined, [], 0, false];
  };

  const hold = (hunk: HunkEvent): void => {
    if (!hunk.continued) {
      release();
      [opens, hunkLength, linesLeft] = [hunk, 0, hunk.oldLines + hunk.newLines];
    }
    const isData = Math.max(hunk.oldLines, hunk.newLines) > LARGEST_SOURCE;
    for (const line of hunk.lines) {
      held.push(line);
      heldLength += line.text.length + 1;
      linesLeft -= Number(line.oldLine !== null) + Number(line.newLine !== null);
      isReplacing = line.kind === 'delete' ? hunk.newLines > 0 : isReplacing && line.kind === 'add';
      const most = isData && !isReplacing ? SHORT_PART : MAX_LINES;
      if (held.length >= most || heldLength >= MAX_LENGTH) release();
    }
    if (linesLeft <= 0) release();
  };

  return {
    write(event) {
      if (event.type === 'hunk') {
        hold(event);
        return;
      }
      release();
      if (event.type === 'file') file = event;
      view.write(event);
    },
    pause() {
      release();
      view.pause?.();
    },
    end() {
      release();
      view.end?.();
    },
  };
}
