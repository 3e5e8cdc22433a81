// How a file starts between `*** Begin Patch` and `*** End Patch`.
import { detach } from '../../core/strings.js';
import type { FileEvent } from '../events.js';
import type { Fault } from '../read/hunk-faults.js';
import type { SavedLine } from '../read/saved-lines.js';
import { areLabels } from './labels.js';

export const END_OF_FILE = '*** End of File';
const ORDER = /^\*\*\* (\w+ File|Move to): +(.*\S)/s;

export class FileOrder {
  readonly line: SavedLine;
  readonly file: FileEvent;
  readonly fault: Fault | undefined;

  static read(line: SavedLine): FileOrder | undefined {
    const [, verb, path] = ORDER.exec(line.text) ?? [];
    return verb && path ? new FileOrder(line, verb, detach(path)) : undefined;
  }

  private constructor(line: SavedLine, verb: string, path: string) {
    this.line = line;
    const file: FileEvent = {
      type: 'file',
      oldPath: path,
      newPath: path,
      status: 'modified',
      binary: false,
      git: true,
    };
    if (verb === 'Add File') {
      this.file = { ...file, oldPath: null, status: 'added', newMode: '100644' };
    } else if (verb === 'Delete File') {
      this.file = { ...file, newPath: null, status: 'deleted', anyContent: true };
    } else {
      this.file = file;
      const why = verb === 'Move to' ? 'must stand right below "*** Update File"' : 'is not known';
      if (verb !== 'Update File')
        this.fault = { code: 'BAD_HEADER', reason: `"*** ${verb}" ${why}` };
    }
    if (line.encoding !== undefined) this.file.encoding = line.encoding;
  }

  /** Takes the `*** Move to` that may follow an update. */
  takeMove({ text }: SavedLine): boolean {
    const [, verb, path = ''] = ORDER.exec(text) ?? [];
    const { file } = this;
    if (verb !== 'Move to' || file.status !== 'modified') return false;
    file.newPath = detach(path);
    if (file.newPath !== file.oldPath) file.status = 'renamed';
    return true;
  }

  /** Whether this line starts a usual header for the same change, which makes the order mere text. */
  givesWayTo(text: string): boolean {
    const { status, oldPath, newPath } = this.file;
    const isHeader = text.startsWith('diff ') || areLabels(text, `+++ ${newPath ?? oldPath ?? ''}`);
    return isHeader && status !== 'renamed';
  }
}
