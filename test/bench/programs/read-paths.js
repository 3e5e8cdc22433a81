// Usage: read-paths.js FILE [FORMAT]. Reads a log's revisions through a stage, and prints totals.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { parseGitLog } from 'revstream';

const [path, pretty] = process.argv.slice(2);

const totals = { revisions: 0, names: 0, summaries: 0, added: 0, latest: '' };
await pipeline(createReadStream(path), parseGitLog({ pretty }), async (revisions) => {
  for await (const { creator, summary, date, paths } of revisions) {
    totals.revisions++;
    totals.names += creator.length;
    totals.summaries += summary.length;
    for (const { added = 0 } of paths) totals.added += added;
    if (date > totals.latest) totals.latest = date;
  }
});
console.log(totals);
