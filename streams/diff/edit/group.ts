import type { Core, Emit } from '../../core/core.js';
import type { DiffInput, FileDiffEvent } from '../events.js';
import { addPiece, badEvent, checkEvent } from '../syntax/event-checks.js';
import { HeapShare } from '../syntax/held-length.js';

/** What `groupFiles` gives for events of type `In`: its problems, notices and revisions pass through. */
export type Grouped<In> = FileDiffEvent | Extract<In, { type: 'problem' | 'notice' | 'revision' }>;

export function openFileGrouper<In extends DiffInput>(
  emit: Emit<Grouped<In>>,
): Core<In, Grouped<In>> {
  let file: FileDiffEvent | undefined;
  const held = new HeapShare("one file's diff");
  const checkEnded = (): void => {
    if (file) throw badEvent('groupFiles got a file without its file-end');
  };
  return {
    write(event: DiffInput) {
      checkEvent('groupFiles', event);
      if (file) held.add(event);
      if (event.type === 'file') {
        checkEnded();
        held.clear();
        // An object that starts with a spread gets a shape of its own, which is slow to make and free.
        file = Object.assign({}, event, {
          type: 'file-diff' as const,
          hunks: [],
          added: 0,
          deleted: 0,
        });
      } else if (event.type === 'text') {
        if (file?.binary) file.binaryPatch = (file.binaryPatch ?? '') + event.text;
      } else if (event.type !== 'hunk' && event.type !== 'file-end') {
        emit(event as Grouped<In>);
      } else if (!file) {
        throw badEvent(`groupFiles got a ${event.type} without a file before it`);
      } else if (event.type === 'hunk') {
        addPiece(file.hunks, event);
      } else {
        emit(Object.assign(file, event, { type: 'file-diff' as const }));
        file = undefined;
      }
    },
    end: checkEnded,
  };
}

/** The events that a `file-diff` was made of. */
export function* ungroup(grouped: FileDiffEvent): Generator<DiffInput> {
  const { hunks, added, deleted, damaged, binaryPatch, ...file } = grouped;
  if (!Array.isArray(hunks)) throw badEvent('a file-diff event needs its hunks');
  yield { ...file, type: 'file' };
  yield* hunks;
  if (binaryPatch !== undefined) {
    yield { type: 'text', text: binaryPatch, ...(file.crlf && { crlf: true }) };
  }
  yield { type: 'file-end', added, deleted, ...(damaged && { damaged }) };
}
