import type { FileEvent } from '../events.js';
import { NO_FILE } from './path-label.js';
import { quotePath } from './quoting.js';

/**
 * A header made from a file's fields, in two parts: git leaves out the `---` and `+++` lines when
 * no hunk follows.
 */
export function formatFileHeader(
  file: FileEvent,
  hasBinaryPatch = false,
): { opening: string; labels: string } {
  const oldPath = file.oldPath ?? file.newPath ?? '';
  const newPath = file.newPath ?? oldPath;
  if (oldPath === '' && newPath === '') return { opening: '', labels: '' };
  const isGit = file.git ?? (hasBinaryPatch || !needsPlainHeader(file));
  const quoted = (path: string): string => quotePath(path, file.encoding);
  const oldName = quoted(isGit ? `a/${oldPath}` : oldPath);
  const newName = quoted(isGit ? `b/${newPath}` : newPath);
  const oldLabel = file.oldPath === null ? NO_FILE : oldName;
  const newLabel = file.newPath === null ? NO_FILE : newName;

  const lines: string[] = [];
  if (isGit) {
    lines.push(file.combined ? `diff --cc ${quoted(newPath)}` : `diff --git ${oldName} ${newName}`);
    lines.push(...extendedLines(file, quoted(oldPath), quoted(newPath)));
  }
  if (hasBinaryPatch) lines.push('GIT binary patch');
  else if (file.binary) lines.push(`Binary files ${oldLabel} and ${newLabel} differ`);
  return {
    opening: lines.map((line) => `${line}\n`).join(''),
    labels: labelLine('---', oldLabel, file.oldTime) + labelLine('+++', newLabel, file.newTime),
  };
}

/** Paths that another tool wrote still have their prefixes, so git's must not be put before them. */
function needsPlainHeader({ status, oldPath, newPath, oldTime, newTime }: FileEvent): boolean {
  if (status === 'renamed' || status === 'copied') return false;
  if ((oldTime ?? newTime) !== undefined) return true;
  if (status === 'modified') return oldPath !== newPath;
  return status === 'added' ? /^b\//.test(newPath ?? '') : /^a\//.test(oldPath ?? '');
}

function labelLine(marker: string, name: string, time: string | undefined): string {
  const suffix = time !== undefined || name.includes(' ') ? `\t${time ?? ''}` : '';
  return `${marker} ${name}${suffix}\n`;
}

function* extendedLines(file: FileEvent, oldPath: string, newPath: string): Generator<string> {
  const { status, oldMode, newMode, oldHash, newHash, similarity, dissimilarity } = file;
  if (status === 'added') yield `new file mode ${newMode ?? '100644'}`;
  else if (status === 'deleted') yield `deleted file mode ${oldMode ?? '100644'}`;
  else if (oldMode && newMode && oldMode !== newMode)
    yield `old mode ${oldMode}\nnew mode ${newMode}`;
  if (similarity !== undefined) yield `similarity index ${similarity}%`;
  if (dissimilarity !== undefined) yield `dissimilarity index ${dissimilarity}%`;
  if (status === 'renamed' || status === 'copied') {
    const verb = status === 'renamed' ? 'rename' : 'copy';
    yield `${verb} from ${oldPath}\n${verb} to ${newPath}`;
  }
  if (oldHash && newHash) {
    yield `index ${oldHash}..${newHash}${oldMode && oldMode === newMode ? ` ${oldMode}` : ''}`;
  }
}
