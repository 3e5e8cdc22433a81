// Usage: read-lines-jsdiff.js FILE. The same work as read-lines.js.
import { readFileSync } from 'node:fs';
import { parsePatch } from 'diff';

const totals = { hunks: 0, added: 0, deleted: 0, indented: 0 };
for (const { hunks } of parsePatch(readFileSync(process.argv[2], 'utf8'))) {
  totals.hunks += hunks.length;
  for (const { lines } of hunks) {
    for (const line of lines) {
      if (line[0] === '+') totals.added++;
      else if (line[0] === '-') totals.deleted++;
      if (line.charCodeAt(1) === 9) totals.indented++;
    }
  }
}
console.log(totals);
