import { readFileSync, statSync } from 'node:fs';
import { libraryModules } from '../../helpers/perl.js';
import { program } from '../git-log-input.js';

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

export const perlRow = (work, passes, target) => ({
  work,
  against: 'Prism',
  target,
  needs: ['perl'],
  prepare() {
    const paths = libraryModules();
    const megabytes = paths.reduce((sum, path) => sum + statSync(path).size, 0) / 1e6;
    return {
      input: `${paths.length} modules, ${megabytes.toFixed(1)} MB`,
      ours: program('perl-to-html', passes, ...paths),
      peer: program('perl-to-html-prism', passes, ...paths),
      sameAnswer: (ours, peer) => textOf(ours) === textOf(peer),
    };
  },
});

export default perlRow("Perl's own library to HTML, each page written and dropped", 1, 3);
