// Usage: node perl-to-html.js PASSES FILE... Keeps the HTML of every pass, and prints the last.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { renderHtml, tokenizePerl } from 'revstream';

const [passes, ...paths] = process.argv.slice(2);
const pages = [];
for (let pass = 0; pass < passes; pass++) {
  for (const path of paths) {
    let page = '';
    await pipeline(createReadStream(path), tokenizePerl(), renderHtml(), async (html) => {
      for await (const text of html) page += text;
    });
    pages.push(page);
  }
}
for (const page of pages.slice(-paths.length)) process.stdout.write(page);
