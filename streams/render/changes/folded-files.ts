// Whether a file starts closed must be known before its first row is written. So its hunks are
// held until it ends or proves to be large, which bounds what is held.
import { hasGeneratedName } from '../../core/generated-files.js';
import type { FileEvent } from '../../diff/events.js';
import type { View } from '../renderer.js';
import { linesOf } from './hunk-blocks.js';
import type { JoinedEvent, JoinedHunk } from './joined-hunks.js';

/** How a file starts: open, with no hunks to fold, or closed for one of three reasons. */
export type Fold = 'open' | 'empty' | 'deleted' | 'generated' | 'large';

export type FoldedEvent =
  Exclude<JoinedEvent, FileEvent> | { type: 'folded-file'; file: FileEvent; fold: Fold };

const MOST_OPEN_LINES = 1500;
const MOST_OPEN_LENGTH = 200_000;

const GENERATED_MARK = /@generated\b|\bDO NOT EDIT\b/;
const LAST_MARKED_LINE = 5;

function isGenerated({ newPath }: FileEvent, { blocks }: JoinedHunk): boolean {
  const top = blocks.flatMap(({ after }) => after).slice(0, LAST_MARKED_LINE);
  return (
    hasGeneratedName(newPath ?? '') ||
    top.some(
      ({ source, text }) => (source.newLine ?? 0) <= LAST_MARKED_LINE && GENERATED_MARK.test(text),
    )
  );
}

export function foldingFiles(view: View<FoldedEvent>): View<JoinedEvent> {
  let file: FileEvent | undefined;
  let held: JoinedHunk[] = [];
  let [lineCount, length] = [0, 0];

  const release = (fold: Fold): void => {
    if (!file) return;
    view.write({ type: 'folded-file', file, fold });
    for (const hunk of held) view.write(hunk);
    [file, held, lineCount, length] = [undefined, [], 0, 0];
  };
  const finish = (): void => release(held.length > 0 ? 'open' : 'empty');

  const hold = (owner: FileEvent, hunk: JoinedHunk): void => {
    held.push(hunk);
    const lines = hunk.blocks.flatMap(linesOf);
    lineCount += Math.max(lines.length, 1);
    for (const { text } of lines) length += text.length;
    if (owner.status === 'deleted') release('deleted');
    else if (held.length === 1 && isGenerated(owner, hunk)) release('generated');
    else if (lineCount > MOST_OPEN_LINES || length > MOST_OPEN_LENGTH) release('large');
  };

  return {
    write(event) {
      if (file && event.type === 'joined-hunk') {
        hold(file, event);
        return;
      }
      finish();
      if (event.type === 'file') file = event;
      else view.write(event);
    },
    pause() {
      // A note is not to be missed.
      release('open');
      view.pause?.();
    },
    end() {
      finish();
      view.end?.();
    },
  };
}
