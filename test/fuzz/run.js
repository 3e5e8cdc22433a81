// Usage: npm run fuzz -- [--seconds 60] [--seed N] [--only PARSER,...]
// The cases run in a worker with a 256 MB heap, so that a hang or runaway memory is found too.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { inputOf, runCase } from './case.js';
import { PARSERS } from './parsers.js';

const HANG_SECONDS = 10;

async function work({ names, firstSeed, deadline, current }) {
  for (let seed = firstSeed; Date.now() < deadline; seed++) {
    for (const [index, name] of names.entries()) {
      current.set([index, seed]);
      await runCase(name, seed);
    }
  }
}

function watch() {
  const text = { type: 'string' };
  const { values } = parseArgs({ options: { seconds: text, seed: text, only: text } });
  const names = values.only?.split(',') ?? Object.keys(PARSERS);
  if (names.some((name) => !PARSERS[name]))
    throw new Error(`The parsers are ${Object.keys(PARSERS).join(', ')}`);
  const firstSeed = Number(values.seed ?? Math.floor(Math.random() * 1e9));
  const deadline = Date.now() + Number(values.seconds ?? 60) * 1000;
  const current = new Int32Array(new SharedArrayBuffer(8));

  function fail(error) {
    const [name, seed] = [names[current[0]], current[1]];
    const path = join(mkdtempSync(join(tmpdir(), 'revstream-fuzz-')), name);
    writeFileSync(path, inputOf(name, seed));
    console.error(
      error,
      `\nThe input is in ${path}. To repeat: npm run fuzz -- --only ${name} --seed ${seed}`,
    );
    process.exit(1);
  }

  let previous;
  setInterval(() => {
    if (current.join() === previous) fail(`One case has run for over ${HANG_SECONDS} s.`);
    previous = current.join();
  }, HANG_SECONDS * 1000).unref();

  new Worker(import.meta.filename, {
    workerData: { names, firstSeed, deadline, current },
    resourceLimits: { maxOldGenerationSizeMb: 256 },
  })
    .on('error', fail)
    .on('exit', (status) => {
      if (status !== 0) fail('A stream never ended.');
      console.log(
        `${(current[1] - firstSeed + 1) * names.length} cases from seed ${firstSeed}: no fault`,
      );
    });
}

if (isMainThread) watch();
else await work(workerData);
