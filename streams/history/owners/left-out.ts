// The one sentence that says what a report on owners does not count.
import { count } from '../../core/strings.js';
import type { LeftOutReason } from '../annotate/selection.js';
import type { Credits } from './credits.js';

const NOUNS: Record<LeftOutReason, string> = {
  lock: 'lock file',
  generated: 'generated file',
  vendored: 'vendored file',
  lfs: 'LFS pointer',
  binary: 'binary file',
  submodule: 'submodule',
};

const MOST_NAMES = 2;

/** As `left out: 2 lock files, 1,200 lines by bots (mender[bot])`. Undefined if nothing is. */
export function describeLeftOut(
  files: ReadonlyMap<string, LeftOutReason>,
  { bots, excluded }: Credits,
): string | undefined {
  const parts = Object.entries(NOUNS).flatMap(([reason, noun]) => {
    const paths = [...files.keys()].filter((path) => files.get(path) === reason);
    if (paths.length === 0) return [];
    return count(paths.length, noun) + (reason === 'submodule' ? ` (${someOf(paths)})` : '');
  });
  if (bots.size > 0) parts.push(linesBy('bots', bots));
  if (excluded.size > 0) parts.push(linesBy('excluded authors', excluded));
  return parts.length > 0 ? `left out: ${parts.join(', ')}` : undefined;
}

function linesBy(whom: string, linesByName: ReadonlyMap<string, number>): string {
  const ranked = [...linesByName].sort(([, a], [, b]) => b - a);
  const lines = ranked.reduce((sum, [, some]) => sum + some, 0);
  return `${count(lines, 'line')} by ${whom} (${someOf(ranked.map(([name]) => name))})`;
}

function someOf(names: readonly string[]): string {
  const shown = names.slice(0, MOST_NAMES).join(', ');
  return names.length > MOST_NAMES ? `${shown} and ${names.length - MOST_NAMES} more` : shown;
}
