// Usage: node perl-to-html-prism.js FILE...
import { readFileSync } from 'node:fs';
import Prism from 'prismjs';
import 'prismjs/components/prism-perl.js';

for (const path of process.argv.slice(2)) {
  process.stdout.write(Prism.highlight(readFileSync(path, 'utf8'), Prism.languages.perl, 'perl'));
}
