import { readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { libraryModules } from '../../helpers/perl.js';

const program = (name) => fileURLToPath(new URL(`../programs/${name}.js`, import.meta.url));

const CHARACTERS = { lt: '<', gt: '>', quot: '"', amp: '&' };

/** The two sides colour differently, so the answer they share is the text under the markup. */
const textOf = (path) =>
  readFileSync(path, 'utf8')
    .replace(/<[^>]*>/g, '')
    .replace(/&(#?)(\w+);/g, (_, sign, name) =>
      sign ? String.fromCharCode(name) : CHARACTERS[name],
    )
    // Prism turns a no-break space into a space, and Latin-1 into U+FFFD.
    .replace(/[^!-~]/g, '');

export default {
  work: "Perl's own library to HTML, through the streams",
  against: 'Prism',
  target: 5,
  needs: ['perl'],
  prepare() {
    const paths = libraryModules();
    const megabytes = paths.reduce((sum, path) => sum + statSync(path).size, 0) / 1e6;
    return {
      input: `${paths.length} modules, ${megabytes.toFixed(1)} MB`,
      ours: { command: [process.execPath, program('perl-to-html'), ...paths] },
      peer: { command: [process.execPath, program('perl-to-html-prism'), ...paths] },
      sameAnswer: (ours, peer) => textOf(ours) === textOf(peer),
    };
  },
};
