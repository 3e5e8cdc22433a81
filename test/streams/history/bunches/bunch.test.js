import { once } from 'node:events';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { ArchFolderStorage, bunch, parseGitLog, RevisionBunches } from 'revstream';
import { GitRepository } from '../../../helpers/git.js';
import { DEVEL, SAMPLE, STABLE } from '../../../helpers/sample.js';
import { attempt, seeded, through } from '../../../helpers/streams.js';

const storage = new ArchFolderStorage({ folder: join(SAMPLE, 'archive') });
const devel = await storage.getRevisionDescs(DEVEL);
const stable = await storage.getRevisionDescs(STABLE);
const now = new Date('2005-09-01T12:00:00Z');

const namesOf = (bunches) => bunches.map(({ name }) => name);
const filled = (options) =>
  new RevisionBunches({ now, ...options }).addRevisionDescs([...devel, ...stable]);

await t.test('every key of a bunch', async (t) => {
  const [first, second] = await through(storage.streamLogs(), bunch({ bunchSize: 3, now }));
  t.strictSame(first, {
    type: 'bunch',
    version: DEVEL,
    name: 'base-0 .. patch-2',
    summary: '3 revisions',
    creator: 'Maintainer among 2 creators',
    date: '178 .. 135 days ago',
    size: 3,
    name1: 'base-0',
    daysago1: 178,
    time1: '09:12:40',
    tz1: 'GMT',
    name2: 'patch-2',
    daysago2: 135,
    time2: '21:03:27',
    tz2: 'GMT',
    numCreators: 2,
    numOtherCreators: 1,
    mainCreator: 'Maintainer',
    mainEmail: 'maintainer@example.org',
    revisionDescs: devel.slice(0, 3),
  });
  t.hasStrict(second, {
    name: 'patch-3',
    summary: '1 revision',
    creator: 'Maintainer',
    date: '122 days ago',
    name2: null,
    daysago2: null,
    time2: null,
    tz2: null,
    numOtherCreators: 0,
  });
});

await t.test("git's revisions", async (t) => {
  const repository = new GitRepository();
  const ids = [1, 2, 3].map((n) =>
    repository.commit(`Commit ${n}`, { file: `${n}\n` }).slice(0, 12),
  );
  const log = repository.git('log', '-p', '--reverse');
  const bunches = await through([log], parseGitLog(), bunch({ bunchSize: 2 }));
  t.strictSame(namesOf(bunches), [`${ids[0]} .. ${ids[1]}`, ids[2]]);
  t.hasStrict(bunches[0], {
    time1: '10:00:00',
    time2: '11:00:00',
    mainEmail: 'author@example.org',
  });
  t.notOk('version' in bunches[0]);

  const revisions = await through([repository.git('log', '--oneline')], parseGitLog());
  const held = new RevisionBunches().addRevisionDescs(revisions);
  t.hasStrict(held.get(), [{ size: 3, date: '', daysago1: null, tz1: null }], 'without dates');
  t.strictSame(held.versions(), []);
});

await t.test('the stream', async (t) => {
  const stage = bunch({ bunchSize: 2 });
  stage.write(devel[0]);
  stage.write(devel[1]);
  t.equal((await once(stage, 'data'))[0].size, 2, 'a full bunch goes out at once');
  const problem = { type: 'problem', code: 'BAD_DATE', message: 'bad', line: 1, offset: 0 };
  t.strictSame(await through([problem, { type: 'text', text: '' }], bunch()), [problem]);
  for (const input of ['text', Buffer.from('bytes'), { type: 'revision' }, {}]) {
    t.equal((await attempt([input], bunch())).error?.code, 'BAD_EVENT');
  }
  for (const options of [{ bunchSize: 0 }, { maxSumlen: 5 }, { now: new Date('never') }]) {
    t.throws(() => bunch(options), { code: 'BAD_OPTION' });
    t.throws(() => new RevisionBunches(options), { code: 'BAD_OPTION' });
  }
});

await t.test('RevisionBunches', async (t) => {
  const bunches = filled({ finalRevision: `${STABLE}--patch-2`, finalFilepath: 'README' });
  t.strictSame([bunches.finalRevision, bunches.finalFilepath], [`${STABLE}--patch-2`, 'README']);
  t.strictSame(bunches.versions(), [DEVEL, STABLE], 'versions has the first version too');
  t.strictSame(bunches.filepaths(), [], 'filepaths holds no undefined');
  t.strictSame(namesOf(bunches.get()), ['base-0 .. patch-3', 'base-0 .. patch-2']);
  t.strictSame(
    bunches.rebunch(3).map(({ size }) => size),
    [3, 1, 3],
  );
  t.throws(() => bunches.rebunch(0), { code: 'BAD_OPTION' });
  t.strictSame(namesOf(bunches.reverseRevisionDescs().get()), [
    'patch-2 .. base-0',
    'patch-3 .. patch-1',
    'base-0',
  ]);
  t.strictSame(bunches.versions(), [STABLE, DEVEL]);
  t.strictSame([bunches.clear().get(), bunches.versions()], [[], []]);
  t.equal(bunches.addRevisionDescs(devel).init().finalFilepath, undefined);
  t.strictSame(
    bunches
      .addRevisionDescs(Array(51).fill(devel[0]))
      .get()
      .map(({ size }) => size),
    [50, 1],
  );

  const single = filled({ version: DEVEL });
  t.strictSame([namesOf(single.get()), single.versions()], [['base-0 .. patch-2'], []]);
  t.strictSame(filled({ versionOrder: [STABLE] }).versions(), [STABLE, DEVEL]);
});

await t.test('constant fields, paths and missing revisions', async (t) => {
  const bunches = new RevisionBunches()
    .addRevisionDescs(devel.slice(0, 2), { filepath: 'old', note: 'kept' })
    .addRevisionDescs([devel[2]], { filepath: 'new' })
    .addRevisionDescs([devel[3]], { filepath: 'new', isMissing: true })
    .addRevisionDescs(stable);
  t.hasStrict(bunches.get(), [
    { filepath: 'old', size: 2, revisionDescs: [{ note: 'kept' }, { note: 'kept' }] },
    { filepath: 'new', size: 1 },
    { filepath: 'new', isMissing: true, summary: '1 revision (missing)' },
    { size: 3 },
  ]);
  t.strictSame(bunches.filepaths(), ['old', 'new']);
  t.notOk('filepath' in devel[0], "the caller's descriptions are not changed");
});

await t.test('maxSumlen counts characters, with the ellipsis', async (t) => {
  const summaries = ['123456', '1234567', '😀'.repeat(6), '😀'.repeat(7)];
  const [{ revisionDescs }] = new RevisionBunches({ maxSumlen: 6 })
    .addRevisionDescs(summaries.map((summary) => ({ ...devel[0], summary })))
    .get();
  t.strictSame(
    revisionDescs.map(({ summary }) => summary),
    ['123456', '123...', summaries[2], '😀😀😀...'],
  );
});

await t.test('adding in steps gives the bunches of the stream', async (t) => {
  const steps = fc.array(fc.array(fc.constantFrom(...devel, stable[1])));
  const property = fc.asyncProperty(
    steps,
    fc.integer({ min: 1, max: 5 }),
    async (lists, bunchSize) => {
      const bunches = new RevisionBunches({ bunchSize, now });
      for (const list of lists) bunches.addRevisionDescs(list).get();
      const streamed = await through(lists.flat(), bunch({ bunchSize, now }));
      return JSON.stringify(bunches.get()) === JSON.stringify(streamed);
    },
  );
  await t.resolves(fc.assert(property, seeded()));
});
