import type { FileEvent } from '../events.js';
import { type DiffOptions, pathFilterOf } from '../options.js';
import { hasPrefix, mayHavePrefix, withoutFolders } from './strip.js';

export type FileFilter = (file: FileEvent) => boolean;

/** Chooses by `paths`, `include` and `exclude`. Undefined where every file is wanted. */
export function fileFilterOf(options: DiffOptions, isStripped: boolean): FileFilter | undefined {
  const isWanted = pathFilterOf(options);
  if (!isWanted) return undefined;
  const hasPatterns = [options.include ?? [], options.exclude ?? []].flat().length > 0;
  return (file) => {
    let paths = [file.newPath, file.oldPath];
    if (!isStripped && mayHavePrefix(file)) {
      const bare = paths.map((path) => path && withoutFolders(path, 1));
      // A literal path may be given with its prefix or without. A pattern is always from the root.
      if (!hasPatterns) paths = [...paths, ...bare];
      else if (hasPrefix(file)) paths = bare;
    }
    // Each is asked about, so that no path or pattern seems to have matched nothing.
    return paths.filter(isWanted).length > 0;
  };
}
