// Usage: read-lines.js diff|log FILE. Reads every line's text through a stage, and prints totals.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { parseDiff, parseGitLog } from 'revstream';

const [format, path] = process.argv.slice(2);
const parse = format === 'diff' ? parseDiff : parseGitLog;

const totals = { hunks: 0, added: 0, deleted: 0, indented: 0 };
await pipeline(createReadStream(path), parse(), async (events) => {
  for await (const event of events) {
    if (event.type !== 'hunk') continue;
    if (!event.continued) totals.hunks++;
    for (const { kind, text } of event.lines) {
      if (kind === 'add') totals.added++;
      else if (kind === 'delete') totals.deleted++;
      if (text.charCodeAt(0) === 9) totals.indented++;
    }
  }
});
console.log(totals);
