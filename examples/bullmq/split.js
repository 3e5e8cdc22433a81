// Usage: node examples/bullmq/split.js LOG OUTPUT [--kill-one]     (needs redis-server)
// Spreads one large log over worker processes, one byte range a job, and joins their output.
// With --kill-one a worker dies in the middle of a job, and the result is still the same.
import { fork } from 'node:child_process';
import { createReadStream, createWriteStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Queue, QueueEvents } from 'bullmq';
import { startRedis } from './redis.js';

const WORKERS = 3;
const JOBS = 12;

const [log, output, flag] = process.argv.slice(2);
if (!output) throw new Error('Usage: node examples/bullmq/split.js LOG OUTPUT [--kill-one]');
const { size } = statSync(log);

const redis = await startRedis();
const { connection } = redis;
const queue = new Queue('ranges', { connection });
const queueEvents = new QueueEvents('ranges', { connection });
queueEvents.on('stalled', ({ jobId }) =>
  console.log(`Job ${jobId} lost its worker, and runs again.`),
);
await queueEvents.waitUntilReady();

// The cuts fall anywhere: a range gives exactly the revisions that begin in it. The last one is
// open, because the offsets of a gzip file run past its size.
const folder = mkdtempSync(`${resolve(output)}.parts-`);
const cutAt = (index) => (index < JOBS ? Math.floor((size * index) / JOBS) : undefined);
const ranges = Array.from({ length: JOBS }, (_, index) => ({
  log: resolve(log),
  start: cutAt(index),
  end: cutAt(index + 1),
  part: join(folder, String(index)),
}));
const jobs = await queue.addBulk(ranges.map((data) => ({ name: 'range', data })));

const workers = Array.from({ length: WORKERS }, () =>
  fork(new URL('worker.js', import.meta.url), [JSON.stringify(connection)]),
);
if (flag === '--kill-one') {
  for (const worker of workers) {
    worker.once('message', () => workers.some(({ killed }) => killed) || worker.kill('SIGKILL'));
  }
}

try {
  const counts = await Promise.all(jobs.map((job) => job.waitUntilFinished(queueEvents)));
  await pipeline(async function* () {
    for (const { part } of ranges) yield* createReadStream(part);
  }, createWriteStream(output));
  console.log(`${counts.reduce((sum, count) => sum + count)} revisions in ${JOBS} ranges.`);
} finally {
  for (const worker of workers) worker.kill();
  await Promise.all([queue.close(), queueEvents.close()]);
  redis.stop();
  rmSync(folder, { recursive: true, maxRetries: 3 });
}
