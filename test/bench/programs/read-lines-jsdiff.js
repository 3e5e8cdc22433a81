// Usage: read-lines-jsdiff.js FILE. The same work as read-lines.js. jsdiff takes a string, and is
// fastest on a few files at a time, since it then keeps no more than revstream does.
import { createReadStream } from 'node:fs';
import { parsePatch } from 'diff';

const totals = { hunks: 0, added: 0, deleted: 0, indented: 0 };

function count(files) {
  for (const { hunks } of parsePatch(files)) {
    totals.hunks += hunks.length;
    for (const { lines } of hunks) {
      for (const line of lines) {
        if (line[0] === '+') totals.added++;
        else if (line[0] === '-') totals.deleted++;
        if (line.charCodeAt(1) === 9) totals.indented++;
      }
    }
  }
}

let held = '';
for await (const chunk of createReadStream(process.argv[2], 'utf8')) {
  const end = chunk.lastIndexOf('\ndiff --git ') + 1;
  if (end > 0) count(held + chunk.slice(0, end));
  held = end > 0 ? chunk.slice(end) : held + chunk;
}
count(held);
console.log(totals);
