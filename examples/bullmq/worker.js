// Takes byte ranges of a log from the queue, and writes each one's events to a file of its own.
import { renameSync } from 'node:fs';
import { Worker } from 'bullmq';
import { exportLog } from 'revstream/etl';

async function exportRange({ data: { log, start, end, part } }) {
  process.send({ started: start });
  // A job can run twice, so its file gets its name only once it is whole.
  const draft = `${part}.${process.pid}`;
  const { revisions } = await exportLog(log, { start, end, output: draft });
  renameSync(draft, part);
  return revisions;
}

// The times are short so that the example soon hands a dead worker's job to another.
new Worker('ranges', exportRange, {
  connection: JSON.parse(process.argv[2]),
  lockDuration: 3000,
  stalledInterval: 1000,
  maxStalledCount: 5,
});
process.once('disconnect', () => process.exit());
