// A list of revisions in a few lines: `VERSION FIRST-LEVEL LAST-LEVEL` for each unbroken run.
import { levelOf, previousLevel, versionOf } from '../../../streams/tla/names.js';

export function toRuns(ids: readonly string[]): string[] {
  const runs: { version: string; first: string; last: string }[] = [];
  for (const id of ids) {
    const [version, level] = [versionOf(id), levelOf(id)];
    const run = runs.at(-1);
    if (run?.version === version && run.last === previousLevel(level)) run.last = level;
    else runs.push({ version, first: level, last: level });
  }
  return runs.map(({ version, first, last }) => `${version} ${first} ${last}`);
}

export function fromRuns(runs: readonly string[]): string[] {
  return runs.flatMap((run) => {
    const [version = '', first, last] = run.split(' ');
    const ids: string[] = [];
    for (let level = last; level; level = level === first ? undefined : previousLevel(level)) {
      ids.push(`${version}--${level}`);
    }
    return ids.reverse();
  });
}
