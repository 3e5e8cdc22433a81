// Pins the built package's surface at a release: node test/surface/pin.js release-2
import { writeFileSync } from 'node:fs';
import { ROOT } from '../helpers/tools.js';
import { readSurface } from './read-surface.js';

const lines = Object.entries(readSurface(ROOT)).map(
  ([owner, names]) => `${owner}: ${names.join(' ')}\n`,
);
writeFileSync(`${import.meta.dirname}/fixtures/${process.argv[2]}.txt`, lines.join(''), {
  flag: 'wx',
});
