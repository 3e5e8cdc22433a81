// What happens upstream of a nightly job, and jobs that an earlier release started.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportLog, loadCheckpoint, readLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { SAMPLE } from '../../helpers/sample.js';
import { ofType } from '../../helpers/streams.js';
import { scratch } from '../../helpers/tools.js';

const TABLE = { rows: 'files', format: 'csv' };
const SINCE = { ...TABLE, since: '2024-01-01T00:00:00Z' };
const fixture = (name) => new URL(`fixtures/version-1.1/${name}`, import.meta.url);

/** Seven commits on main, the fourth with a wrong clock, and an eighth on `later`. */
function upstream() {
  const repo = new GitRepository();
  repo.feed(readFileSync(fixture('history')), 'fast-import', '--quiet');
  repo.clone = (...flags) => {
    const path = scratch();
    repo.git('clone', '-q', '--template=', ...flags, `file://${repo.path}`, path);
    return path;
  };
  repo.advance = () => repo.git('update-ref', 'refs/heads/main', 'later');
  return repo;
}

/** `stored` names the output and checkpoint that version 1.1 left. */
function createJob(source, options, stored) {
  const [output, checkpoint] = ['out', 'job'].map((ending) => {
    const path = join(scratch(), ending);
    if (stored) copyFileSync(fixture(`${stored}.${ending}`), path);
    return path;
  });
  const text = () => readFileSync(output, 'utf8');
  return {
    checkpoint,
    text,
    run: (more) => exportLog(source, { ...options, output, checkpoint, ...more }),
    fresh: async () => rowsOf((await readLog(source, options).toArray()).join('')).sort(),
    /** The rows that no later row cancels. */
    live: () =>
      rowsOf(text())
        .reduce((rows, row) => {
          if (!row.includes(',revision-dropped,')) return [...rows, row];
          return rows.filter((earlier) => !earlier.startsWith(row.slice(0, 40)));
        }, [])
        .sort(),
  };
}

const rowsOf = (csv) => csv.split('\n').slice(1, -1);

long.test('a commit with a wrong clock cancels no row', async (t) => {
  const repo = upstream();
  repo.git('update-ref', 'refs/heads/main', 'later~5');
  const job = createJob(repo.path, SINCE);
  await job.run();
  repo.advance();
  await job.run();
  t.same([job.live().length, job.live()], [7, await job.fresh()]);
  t.notMatch(job.text(), 'revision-dropped');
});

t.test('a HEAD whose branch is gone is an error, and the table stays', async (t) => {
  const repo = upstream();
  const [head, all] = [TABLE, { all: true }].map((options) => createJob(repo.path, options));
  await Promise.all([head.run(), all.run()]);
  const before = [head.text(), all.text()];
  repo.git('update-ref', '-d', 'refs/heads/main');
  const refusal = { code: 'NOT_FOUND', message: /HEAD names a branch that is not there/ };
  await t.rejects(head.run(), refusal);
  await t.rejects(head.fresh(), refusal, 'without a checkpoint too');
  repo.git('update-ref', '-d', 'refs/heads/later');
  for (const job of [head, all]) await t.rejects(job.run(), { code: 'NOT_FOUND', message: /gone/ });
  t.same([head.text(), all.text()], before);
});

t.test('the end of a shallow clone has no files, and a notice', async (t) => {
  const repo = upstream();
  const clone = repo.clone('--depth=2');
  const end = String(repo.git('rev-parse', 'main~1')).trim();
  const notice = { type: 'notice', code: 'HISTORY_CUT', message: end };
  t.match(await readLog(clone, { rows: 'files' }).toArray(), {
    length: 2,
    0: { path: 'file7' },
    1: notice,
  });
  const events = await readLog(clone).toArray();
  t.match(events, [{}, { id: end, refs: ['grafted'], paths: { length: 0 } }, notice]);
  const whole = await readLog(repo.clone('--depth=7'), { rows: 'files' }).toArray();
  t.same([whole.length, ofType(whole, 'file-change').length], [7, 7], 'a true root is no end');
});

long.test('a job on a shallow clone that changes its depth', async (t) => {
  const repo = upstream();
  const clone = repo.clone('--depth=2');
  // The second job's revisions are the same at any depth.
  const jobs = [TABLE, { ...TABLE, since: '2024-03-06T00:00:00Z' }].map((each) =>
    createJob(clone, each),
  );
  await Promise.all(jobs.map((job) => job.run()));
  repo.git('-C', clone, 'fetch', '-q', '--unshallow');
  await t.rejects(jobs[0].run(), { code: 'SOURCE_CHANGED', message: /deepened/ });
  await jobs[1].run();
  t.same(
    [jobs[1].live().length, jobs[1].live()],
    [2, await jobs[1].fresh()],
    'the end is filled in',
  );

  const before = jobs[1].text();
  repo.advance();
  repo.git('-C', clone, 'fetch', '-q', '--depth=1', '--update-head-ok', 'origin', '+main:main');
  await t.rejects(jobs[1].run(), { code: 'SOURCE_CHANGED', message: /deepen it/ });
  t.equal(jobs[1].text(), before, 'what lies beyond a new cut is not cancelled');
});

t.test('jobs of version 1.1 go on, and their tables are put right', async (t) => {
  const repo = upstream();
  const clone = repo.clone('--depth=2');
  const jobs = [
    ['since', repo.path, SINCE],
    ['stopped', repo.path, SINCE],
    ['shallow', clone, TABLE],
    ['archive', join(SAMPLE, 'archive'), TABLE],
  ].map(([name, source, options]) => ({ name, ...createJob(source, options, name) }));
  t.ok(loadCheckpoint(jobs[1].checkpoint).history.run, 'one was broken off');
  for (const job of jobs) {
    const [stored, fresh] = [job.text(), await job.fresh()];
    if (job.name !== 'archive') t.notSame(job.live(), fresh);
    await job.run();
    t.same(job.live(), fresh, job.name);
    t.ok(job.text().startsWith(stored));
    t.same(await job.run(), { revisions: 0, problems: 0 });
  }

  const events = createJob(repo.path, { diffs: true, mailmap: true }, 'events');
  const stored = events.text();
  repo.advance();
  t.same(await events.run(), { revisions: 1, problems: 0 });
  t.match(events.text().slice(stored.length), /^\{"type":"revision",.*"summary":"Change 8"/);

  repo.git('-C', clone, 'fetch', '-q', '--unshallow');
  await t.rejects(createJob(clone, TABLE, 'shallow').run(), { code: 'SOURCE_CHANGED' });
});
