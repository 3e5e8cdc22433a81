// Usage: node perl-to-html.js PASSES FILE... Writes each file's HTML, and keeps none.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { renderHtml, tokenizePerl } from 'revstream';

const [passes, ...paths] = process.argv.slice(2);
for (let pass = 0; pass < passes; pass++) {
  for (const path of paths) {
    await pipeline(createReadStream(path), tokenizePerl(), renderHtml(), async (html) => {
      for await (const text of html) process.stdout.write(text);
    });
  }
}
