// Usage: read-lines.js diff|log FILE. Reads every line's text through a stage, and prints totals.
import { createReadStream } from 'node:fs';

const [kind, path] = process.argv.slice(2);
const stage =
  kind === 'diff'
    ? (await import('revstream/diff')).parseDiff()
    : (await import('revstream/log')).parseGitLog();

const totals = { hunks: 0, added: 0, deleted: 0, indented: 0 };
for await (const event of createReadStream(path, { highWaterMark: 512 * 1024 }).pipe(stage)) {
  if (event.type !== 'hunk') continue;
  if (!event.continued) totals.hunks++;
  for (const { kind, text } of event.lines) {
    if (kind === 'add') totals.added++;
    else if (kind === 'delete') totals.deleted++;
    if (text.charCodeAt(0) === 9) totals.indented++;
  }
}
console.log(totals);
