import t from 'tap';
import { ROOT, runNode } from '../../helpers/tools.js';

const probe = (...args) =>
  runNode(
    [
      '--max-old-space-size=256',
      '--expose-gc',
      'test/streams/core/fixtures/memory-probe.js',
      ...args,
    ],
    { cwd: ROOT },
  );

t.test('keeping names does not keep the input alive', async (t) => {
  for (const stage of ['parseDiff', 'parseGitLog', 'parseArchLog', 'parseInventory']) {
    const { keptShare, count } = JSON.parse(probe('keep', stage).stdout);
    t.ok(
      count >= 2000 && keptShare < 0.25,
      `${stage}: ${count} fields keep ${keptShare} of the input`,
    );
  }
});

t.test('input that never ends is refused at a limit, under a small heap', async (t) => {
  const outcomes = JSON.parse(probe('endless').stdout);
  t.ok(Object.keys(outcomes).length > 10);
  for (const [name, code] of Object.entries(outcomes)) t.equal(code, 'LIMIT_EXCEEDED', name);
});

t.test('a line just within the limit fits a small heap, whatever it holds', async (t) => {
  t.same(JSON.parse(probe('largest').stdout), {
    'Windows-1252': 'ok',
    'C escapes': 'ok',
    'pika escapes': 'ok',
    'bad pika escapes': 'BAD_ESCAPE',
  });
});
