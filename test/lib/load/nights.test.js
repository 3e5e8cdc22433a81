// Whatever happens upstream and to the job, the tables end as those of a fresh load.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadLog } from 'revstream';
import t from 'tap';
import { idsIn, newDatabase, query, tablesOf } from '../../helpers/database.js';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { madeLog } from '../../helpers/made-log.js';
import { seeded } from '../../helpers/streams.js';
import { TangledHistory } from '../../helpers/tangled-history.js';
import { childEnv, programPath, revstream, scratch } from '../../helpers/tools.js';

const name = 'up';

function cloneOf(repo, ...flags) {
  const path = scratch();
  repo.git('clone', '-q', '--bare', '--template=', ...flags, `file://${repo.path}`, path);
  return path;
}

async function freshTables(source, options) {
  const database = newDatabase();
  await loadLog(database, source, { name, ...options });
  return tablesOf(database);
}

/** The revisions whose rows of files do not add up to their own, and rows without a revision. */
const BROKEN = `
  SELECT id FROM revisions WHERE coalesce(added, 0) !=
    (SELECT total(added) FROM file_changes WHERE id = revisions.id)
  UNION SELECT id FROM (SELECT id FROM file_changes UNION SELECT id FROM parents)
    WHERE id NOT IN (SELECT id FROM revisions)`;

const startLoad = (...args) =>
  spawn(process.execPath, [programPath('revstream'), 'load', ...args], {
    env: childEnv(),
    stdio: 'ignore',
  });

t.test('a shallow clone deletes only what it can tell is gone', async (t) => {
  const repo = new GitRepository();
  const commit = (file, ...flags) => repo.commit(file, { [file]: 'text\n' }, ...flags);
  const [database, notices] = [newDatabase(), []];
  const night = async (...flags) => {
    const onNotice = ({ code }) => notices.push(code);
    await loadLog(database, cloneOf(repo, ...flags), { name, onNotice });
    const sql = "SELECT summary || iif(added IS NULL, '?', '') FROM revisions ORDER BY summary";
    return query(database, sql).join(' ');
  };
  for (const file of 'abc') commit(file);
  t.equal(await night('--depth=2'), 'b? c');
  t.same(notices, ['HISTORY_CUT']);
  commit('d', '--amend');
  t.equal(await night('--depth=2'), 'b? d', 'c came after the gap, so it is not behind it');
  t.equal(await night('--depth=1'), 'b? d', 'what is known of an end stays');
  repo.git('reset', '-q', '--hard', 'HEAD~1');
  for (const file of 'ef') commit(file);
  t.equal(await night('--depth=1'), 'b? d f?', 'd may lie behind e');
  t.equal(await night('--depth=2'), 'b? e? f');
  t.equal(await night('--depth=4'), 'a b e f');
  t.strictSame(tablesOf(database), await freshTables(repo.path));

  repo.git('branch', '-m', 'trunk');
  repo.git('symbolic-ref', 'HEAD', 'refs/heads/main');
  for (const source of [repo.path, new GitRepository().path]) {
    await t.rejects(loadLog(database, source, { name }), { code: 'NOT_FOUND' });
  }
  t.equal(idsIn(database).length, 4, 'a branch that is gone takes no rows along');
});

long.test('seeded random nights', async (t) => {
  const { seed, numRuns: nights } = seeded(30);
  let state = seed;
  const random = (below) => (state = (state * 48271) % 2147483647) % below;
  const history = new TangledHistory().grow(30);
  const branches = () =>
    String(history.git('branch', '--format=%(refname:short)')).split('\n').slice(0, -1);
  const rewind = (branch) => {
    const line = history.ids('--first-parent', branch);
    history.git(
      'update-ref',
      `refs/heads/${branch}`,
      line[Math.min(1 + random(5), line.length - 1)],
    );
  };
  const events = [
    () => history.grow(1 + random(20)),
    () => rewind(branches()[random(branches().length)]),
    () => rewind('main'),
    () => history.git('update-ref', '-d', `refs/heads/${random(2) ? 'side' : 'other'}`),
  ];
  const jobs = [
    [{ all: true }, '--all'],
    [{}],
    [{ all: true, firstParent: true }, '--all', '--first-parent'],
    [
      { all: true, noMerges: true, since: '2024-01-01T09:00:00Z' },
      '--all',
      '--no-merges',
      '--since=2024-01-01T09:00:00Z',
    ],
  ].map(([options, ...flags]) => ({ options, flags, database: newDatabase() }));

  for (let night = nights; night > 0; night--) {
    for (let left = 1 + random(3); left > 0; left--) events[random(events.length)]();
    history.grow(random(8));
    const depth = night > 1 && random(2) ? [`--depth=${1 + random(6)}`, '--no-single-branch'] : [];
    const clone = cloneOf(history, ...depth);
    const killAfter = random(3) === 0 ? 100 + random(400) : undefined;
    for (const { options, flags, database } of jobs) {
      const label = `seed ${seed}, ${night} nights left, ${[...flags, ...depth].join(' ')}`;
      const held = new Set(night === nights ? [] : idsIn(database));
      if (killAfter) {
        const child = startLoad(database, clone, '--name', name, ...flags);
        setTimeout(() => child.kill('SIGKILL'), killAfter);
        await once(child, 'close');
      }
      await loadLog(database, clone, { name, ...options });
      const [tables, fresh] = [tablesOf(database), await freshTables(history.path, options)];
      if (depth.length === 0) {
        t.strictSame(tables, fresh, label);
        continue;
      }
      const ids = new Set(idsIn(database));
      const reached = fresh.revisions.map(([, id]) => id);
      t.same(
        reached.filter((id) => held.has(id) && !ids.has(id)),
        [],
        `none is lost: ${label}`,
      );
      const known = new Set(
        tables.revisions.filter((row) => row.at(-1) !== null).map(([, id]) => id),
      );
      const filesIn = (rows) => rows.filter(([, id]) => reached.includes(id));
      t.strictSame(
        filesIn(tables.file_changes),
        fresh.file_changes.filter(([, id]) => known.has(id)),
        label,
      );
    }
  }
  const counts = query(jobs[0].database, 'SELECT added, deleted FROM file_changes');
  const numstat = String(history.git('log', '--all', '--numstat', '--format=')).match(
    /^\d+\t\d+/gm,
  );
  t.same(counts.map((row) => row.join('\t')).sort(), numstat.sort(), "they are git's");
});

long.test('a kill leaves whole revisions, which readers see meanwhile', async (t) => {
  const history = new TangledHistory().grow(14000);
  const database = newDatabase();
  const count = () =>
    existsSync(database) ? query(database, COUNT_IF_MADE)[0]?.[0] && idsIn(database).length : 0;
  const COUNT_IF_MADE = "SELECT 1 FROM sqlite_master WHERE name = 'revisions'";
  const counts = [0];
  for (let kill = 0; kill < 3; kill++) {
    const child = startLoad(database, history.path, '--all', '--name', name);
    const closed = once(child, 'close');
    while (child.exitCode === null && !(count() > counts.at(-1))) await sleep(20);
    t.same(query(database, BROKEN), [], 'while it runs');
    child.kill('SIGKILL');
    await closed;
    counts.push(count());
    t.same([query(database, BROKEN), query(database, 'PRAGMA integrity_check')], [[], [['ok']]]);
  }
  t.ok(counts[1] > 0 && counts[1] < 14000, `killed at ${counts}`);
  t.match(await loadLog(database, history.path, { name, all: true }), [
    { added: 14000 - counts.at(-1) },
  ]);
  const fresh = await freshTables(history.path, { all: true });
  t.ok(JSON.stringify(tablesOf(database)) === JSON.stringify(fresh));
});

long.test('a full disk leaves whole revisions, and the next run finishes', async (t) => {
  const [log, database] = [join(scratch(), name), newDatabase()];
  writeFileSync(log, madeLog(0, 8000));
  const command = [process.execPath, programPath('revstream'), 'load', database, log];
  const limited = ['-c', 'ulimit -f 4000; trap "" XFSZ; exec "$@"', 'sh', ...command];
  t.match(spawnSync('sh', limited, { env: childEnv(), encoding: 'utf8' }), {
    status: 1,
    stderr: /^revstream: .*history\.db: .*(disk full|no space).*\n$/,
  });
  t.same(query(database, BROKEN), []);
  t.match(revstream(['load', database, log]), { status: 0, stdout: '8,000 revisions' });
  t.ok(JSON.stringify(tablesOf(database)) === JSON.stringify(await freshTables(log)));
});
