import t from 'tap';
import { seeded } from '../helpers/streams.js';
import { runCase } from './case.js';
import { PARSERS } from './parsers.js';

const { seed, numRuns } = seeded(300);

async function runCases(name) {
  for (let run = 0; run < numRuns; run++) await runCase(name, seed + run);
}

for (const name of Object.keys(PARSERS)) {
  await t.resolves(runCases(name), `damaged input gives ${name} events or the one error type`);
}
