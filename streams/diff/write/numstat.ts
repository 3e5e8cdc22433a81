import type { Core, Emit } from '../../core/core.js';
import type { DiffInput, FileEvent } from '../events.js';
import { quotePath } from '../syntax/quoting.js';

/** The lines of `git apply --numstat`. Paths that were `stripped` lose no more folders. */
export function openNumstatWriter(emit: Emit<string>, stripped = false): Core<DiffInput, string> {
  let file: FileEvent | undefined;
  let hasPrefixes = !stripped;

  /** Git takes a foreign diff's first folder for a prefix, until it meets a path with no folder. */
  function nameOf({ git, oldPath, newPath }: FileEvent): string {
    const path = newPath ?? oldPath ?? '';
    // No folder of a Perforce depot is a prefix.
    if (git || path.startsWith('//')) return path;
    hasPrefixes &&= path.includes('/');
    const strip = (name: string): string =>
      hasPrefixes ? name.slice(name.indexOf('/') + 1) : name;
    const [oldName, newName] = [strip(oldPath ?? path), strip(path)];
    // Of "f" and "f.new" it names the shorter.
    return oldName !== '' && newName.startsWith(oldName) ? oldName : newName;
  }

  return {
    write(event) {
      if (event.type === 'file') file = event;
      if (event.type !== 'file-end' || !file || event.damaged) return;
      const counts = file.binary ? '-\t-' : `${event.added}\t${event.deleted}`;
      emit(`${counts}\t${quotePath(nameOf(file))}\n`);
    },
    end: () => undefined,
  };
}
