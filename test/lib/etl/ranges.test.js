import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parseLogSync, readLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { madeArchLog, madeCommit, madeLog } from '../../helpers/made-log.js';
import { SAVED_FORMS } from '../../helpers/saved-forms.js';
import { ofType, seeded } from '../../helpers/streams.js';
import { parseNdjson, revstream, scratch } from '../../helpers/tools.js';

const path = join(scratch(), 'history.log');
const read = (options) => readLog(path, options).toArray();

const repository = new GitRepository();
for (const number of [1, 2, 3, 4]) {
  repository.commit(`(fix) Change ${number} 😀Ċ\n\ncommit abcdef1`, {
    [`file${number % 2}`]: `${number}\n`,
  });
  repository.git('branch', `branch${number}`);
}
const printed = (...args) => repository.git(...args).toString();

const LOGS = {
  'log -p': madeLog(0, 5),
  colour: printed('log', '-p', '--color'),
  oneline: printed('log', '--oneline', '--decorate', '--name-only'),
  mailbox: printed('format-patch', '--stdout', '--root', '--cover-letter'),
  Arch: [0, 1, 2, 3].map(madeArchLog).join(''),
  'damaged git': `${madeCommit(0)}\n${madeCommit(1).replace('Date', '?')}\n${madeCommit(2).replace(' first\n', '')}\n${madeCommit(3).replace('commit', 'c')}\n${madeLog(4, 6).slice(0, -50)}`,
  'damaged Arch': madeArchLog(0) + madeArchLog(1).replace('2005-03', '2005-93') + madeArchLog(2),
};

t.test('adjacent ranges add up to the whole, wherever they are cut', async (t) => {
  for (const [name, text] of Object.entries(LOGS)) {
    const options = { onError: name.startsWith('damaged') ? 'emit' : 'throw' };
    const forms = fc.constantFrom(...Object.values(SAVED_FORMS));
    const cuts = fc.array(fc.tuple(fc.nat(9999), fc.boolean(), fc.integer({ min: -9, max: 9 })), {
      minLength: 1,
      maxLength: 5,
    });
    const property = fc.asyncProperty(forms, cuts, async (save, choices) => {
      const bytes = save(text);
      writeFileSync(path, bytes);
      const whole = parseLogSync(bytes, options);
      const size = bytes[0] === 0x1f ? gunzipSync(bytes).length : bytes.length;
      const marks = whole.flatMap(({ offset }) => offset ?? []);
      const points = choices.map(([at, isNearRecord, shift]) =>
        isNearRecord ? Math.max(marks[at % marks.length] + shift, 0) : at % size,
      );
      const bounds = [0, ...points.sort((a, b) => a - b), size + 9];
      const parts = [];
      for (const [index, start] of bounds.slice(0, -1).entries()) {
        const end = bounds[index + 1];
        const part = await read({ ...options, start, end });
        if (ofType(part, 'revision').some(({ offset }) => offset < start || offset >= end))
          return false;
        parts.push(...part);
      }
      return marks.length > 2 && JSON.stringify(parts) === JSON.stringify(whole);
    });
    await t.resolves(fc.assert(property, seeded(120)), name);
  }
});

t.test('damage fails only its own range, and is placed in the whole file', async (t) => {
  for (const name of ['damaged git', 'damaged Arch']) {
    writeFileSync(path, LOGS[name]);
    const events = parseLogSync(LOGS[name], { onError: 'emit' });
    const { line, offset, code } = ofType(events, 'problem')[0];
    t.strictSame(ofType(await read({ end: 100 }), 'revision'), [events[0]]);
    await t.rejects(read({ start: 100 }), { code, line, offset, path });
  }
  writeFileSync(path, 'no log at all\n'.repeat(9));
  await t.rejects(read({ start: 50 }), { code: 'WRONG_FORMAT', line: 1 });
  for (const options of [{ start: 5, end: 4 }, { timezone: 'Mars' }, { settleMs: -1 }]) {
    t.throws(() => readLog(path, options), { code: 'BAD_OPTION' });
  }
});

t.test('the command takes a range of a file or of standard input', async (t) => {
  const input = madeLog(0, 3000);
  writeFileSync(path, input);
  const range = ['--start', '500000', '--end', '600000'];
  const expected = ofType(parseLogSync(input), 'revision').filter(
    ({ offset }) => offset >= 5e5 && offset < 6e5,
  );
  for (const run of [revstream(['log', path, ...range]), revstream(['log', ...range], { input })]) {
    t.strictSame(ofType(parseNdjson(run.stdout), 'revision'), expected);
  }
});
