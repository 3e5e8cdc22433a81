// Usage: node perl-to-html-prism.js PASSES FILE... The same work as perl-to-html.js.
import { readFileSync } from 'node:fs';
import Prism from 'prismjs';
import 'prismjs/components/prism-perl.js';

const [passes, ...paths] = process.argv.slice(2);
for (let pass = 0; pass < passes; pass++) {
  for (const path of paths) {
    process.stdout.write(Prism.highlight(readFileSync(path, 'utf8'), Prism.languages.perl, 'perl'));
  }
}
