// Usage: npm run bench:growth -- [STAGE ...]
// Gives each parser its worst inputs at one size and at ten times that, and compares the CPU time.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import * as revstream from 'revstream';
import { cut } from '../helpers/streams.js';
import { SHAPES } from './shapes.js';

const COUNT = 30000;
/** Linear growth gives 10 and quadratic 100; the collector alone can double the first. */
const MOST_GROWTH = 30;

async function millisecondsFor(stage, input) {
  const times = [];
  for (let run = 0; run < 3; run++) {
    const chunks = Readable.from([...cut(input)]);
    const started = process.cpuUsage();
    await pipeline(chunks, revstream[stage]({ onError: 'emit' }).resume());
    const { user, system } = process.cpuUsage(started);
    times.push((user + system) / 1000);
  }
  return Math.max(Math.min(...times), 1);
}

console.log(
  '| Stage | Shape | Small | Ten times the size | Growth |\n| --- | --- | --- | --- | --- |',
);
for (const stage of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SHAPES)) {
  for (const [name, make] of Object.entries(SHAPES[stage])) {
    const large = await millisecondsFor(stage, make(COUNT * 10));
    const small = await millisecondsFor(stage, make(COUNT));
    const isTooSteep = large / small > MOST_GROWTH;
    if (isTooSteep) process.exitCode = 1;
    const growth = `${(large / small).toFixed(1)}x${isTooSteep ? ' (too steep)' : ''}`;
    console.log(
      `| ${stage} | ${name} | ${small.toFixed(0)} ms | ${large.toFixed(0)} ms | ${growth} |`,
    );
  }
}
