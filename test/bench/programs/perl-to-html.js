// Usage: node perl-to-html.js FILE...
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { tokenizePerl } from 'revstream/perl';
import { renderHtml } from 'revstream/render';

for (const path of process.argv.slice(2)) {
  const html = tokenizePerl().end(readFileSync(path)).pipe(renderHtml());
  html.pipe(process.stdout, { end: false });
  await once(html, 'end');
}
