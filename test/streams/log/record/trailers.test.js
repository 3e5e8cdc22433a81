import fc from 'fast-check';
import { parseArchLogSync, parseGitLogSync, readGitLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../../helpers/git.js';
import { ofType, seeded } from '../../../helpers/streams.js';

const LINES = [
  '',
  '',
  'Some words.',
  'Two words: no name',
  'Signed-off-by: Zoë <zoe@example.org>',
  'Co-authored-by: Bo <bo@example.org>',
  'Fixes : 12',
  'Empty:',
  'https://example.org/a',
  '  folded',
  '(cherry picked from commit abcdef1)',
  '# a comment',
  'Conflicts:\n\ta.c',
  `# ${'-'.repeat(24)} >8 ${'-'.repeat(24)}`,
];

t.test("trailers are git's own, from a repository, a saved log and a mailbox", async (t) => {
  const bodies = fc.sample(
    fc.array(fc.constantFrom(...LINES), { maxLength: 8 }),
    seeded(Number(process.env.RUNS ?? 600)),
  );
  const repo = new GitRepository();
  const commits = bodies.map(
    (lines, index) =>
      `commit refs/heads/main\ncommitter A <a@example.org> 1600000000 +0000\ndata <<E\nTitle: ${index}\n\n${lines.join('\n')}\nE\nM 644 inline f\ndata <<E\n${index}\nE\n`,
  );
  repo.feed(commits.join(''), 'fast-import', '--quiet');
  const expected = repo.git('log', '-z', '--format=%(trailers:only,unfold)').toString().split('\0');
  const mailbox = repo.git('format-patch', '--stdout', '--root');
  for (const [source, events] of Object.entries({
    repository: await readGitLog(repo.path).toArray(),
    saved: parseGitLogSync(repo.git('log', '--stat')),
    mailbox: parseGitLogSync(mailbox).toReversed(),
  })) {
    const revisions = ofType(events, 'revision');
    const wrong = revisions
      .map(({ body, trailers = [] }, index) => ({
        body,
        ours: trailers.map(({ name, value }) => `${name}: ${value}\n`).join(''),
        git: expected[index],
      }))
      .filter(({ ours, git }) => ours !== git);
    t.same([revisions.length, wrong.slice(0, 5)], [bodies.length, []], source);
    t.ok(revisions.every((revision) => !('trailers' in revision) || revision.trailers.length > 0));
  }
});

t.test('an Arch log has them too', async (t) => {
  const log = (body) =>
    `Revision: app--main--1.0--patch-1\nArchive: ann@example.org--2005\nCreator: Ann <ann@example.org>\nStandard-date: 2005-05-08 14:53:02 GMT\nSummary: Fix: it\n\n${body}\n`;
  t.strictSame(parseArchLogSync(log('Why.\n\nThanks-to: Bo\n  and Cy\n'))[0].trailers, [
    { name: 'Thanks-to', value: 'Bo and Cy' },
  ]);
  t.notOk('trailers' in parseArchLogSync(log('Note: this\nis prose.'))[0]);
});
