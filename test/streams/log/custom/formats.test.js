import { fileChangesSync, parseLog, parseLogSync } from 'revstream';
import t from 'tap';
import { awkwardHistory } from '../../../helpers/awkward-history.js';
import { meaningOf, SAVED_FORMS } from '../../../helpers/saved-forms.js';
import { cut, ofType, through } from '../../../helpers/streams.js';

const repository = awkwardHistory();
const log = (pretty, ...flags) => repository.git('log', `--pretty=${pretty}`, ...flags);
const read = (pretty, ...flags) =>
  ofType(parseLogSync(log(pretty, ...flags), { pretty }), 'revision');
const usual = parseLogSync(log('fuller', '--numstat', '--notes', '--no-expand-tabs'));
const pick = (revisions, ...names) => revisions.map((each) => names.map((name) => each[name]));
const HASH = 'a1'.repeat(20);

t.test('the recipes of code-maat and Gource need no option', async (t) => {
  const expected = usual.map(({ id, creator, paths }) => [id.slice(0, 7), creator, paths]);
  for (const pretty of ['format:--%h--%ad--%aN', 'format:[%h] %aN %ad %s']) {
    const revisions = parseLogSync(log(pretty, '--numstat', '--date=short'));
    t.strictSame(pick(revisions, 'id', 'creator', 'paths'), expected, pretty);
    t.equal(revisions.at(-1).date, '2024-03-05');
  }
  const [first] = fileChangesSync(parseLogSync(log('format:user:%aN%n%ct', '--reverse', '--raw')));
  t.has(first, {
    id: '',
    creator: 'Ann Lee',
    date: '2024-03-05T10:01:00Z',
    path: 'f',
    status: 'added',
  });
});

t.test('formats that people use', async (t) => {
  const LG = 'format:%Cred%h%Creset -%C(yellow)%d%Creset %s %Cgreen(%cr) %C(bold blue)<%an>%Creset';
  const expected = pick(usual, 'creator', 'summary').sort();
  for (const [pretty, ...flags] of [
    [LG, '--graph', '--color'],
    [LG, '--graph', '--stat', '-p'],
    ['format:%h - %an, %ar : %s'],
    ['format:"%h","%an","%ad","%s"', '--shortstat'],
    ['format:{%n  "commit": "%H",%n  "subject": "%s",%n  "body": "%b",%n  "name": "%aN"%n},'],
    ['%h %<(20,trunc)%an %s'],
    ['%<|(12)%h %>(24)%an  %s', '--numstat'],
    ['%h %an <%ae>%n%w(0,4,4)%s%+b', '-p'],
    ['* %s (%an)%x09%h'],
    ['%B%n-hash-%n%H%n-name-%n%an%n------ >8 ------', '--numstat'],
    ['%an%x09%s', '--numstat', '-p'],
  ]) {
    t.strictSame(pick(read(pretty, ...flags), 'creator', 'summary').sort(), expected, pretty);
  }
  t.strictSame(pick(parseLogSync(log('fuller'), { pretty: 'fuller' }), 'id'), pick(usual, 'id'));
  t.has(parseLogSync('abc1234 (Fix (a, b), 2024-03-05)\n', { pretty: 'reference' }), [
    { id: 'abc1234', summary: 'Fix (a, b)', date: '2024-03-05' },
  ]);
});

t.test('a field that is empty leaves its record whole', async (t) => {
  const expected = pick(usual, 'id', 'summary', 'paths');
  for (const flags of [[], ['-z']]) {
    for (const pretty of ['%P%x00%H%n%B', 'format:%D%x00%H%n%B']) {
      const revisions = read(pretty, '--numstat', ...flags);
      t.strictSame(pick(revisions, 'id', 'summary', 'paths'), expected, pretty);
    }
  }
  const named = parseLogSync(log('fuller', '--name-only', '--reverse', '--no-expand-tabs'));
  t.strictSame(
    pick(read('tformat:%H %aI%+b', '--name-only', '--reverse'), 'body', 'paths'),
    pick(named, 'body', 'paths'),
    'no body above the paths',
  );
});

t.test("a tag's colon is no separator", async (t) => {
  const expected = pick(read('%h%x00%D%x00%s'), 'refs', 'summary');
  t.strictSame(pick(read('%h %D: %s'), 'refs', 'summary'), expected);
});

t.test('each placeholder goes to its field, or to the headers', async (t) => {
  const revisions = read('%h%x00%H%x00%T%x00%D%x00%N%x00%(trailers)%x00%f%x00%z%x00');
  t.strictSame(pick(revisions, 'id', 'notes', 'trailers'), pick(usual, 'id', 'notes', 'trailers'));
  t.has(revisions.at(-2), {
    refs: ['tag: v1'],
    headers: [{ name: '%h' }, { name: '%T' }, { name: '%f', value: 'Split-a-b-c-d-e-f' }],
  });
  t.has(read('%<(8,trunc)%ai %h')[0], {
    date: null,
    headers: [{ name: '%ai', value: '2024-0..' }],
  });
  t.strictSame(pick(read('%h%n%w(0,2,2)%b'), 'body'), pick(usual, 'body'));
});

t.test('a record with two readings is refused, and a better format named', async (t) => {
  for (const [pretty, text, message] of [
    ['%h %an %s', 'abc1234 Ann Lee Fix it\n', /%an may be "Ann" or "Ann Lee"/],
    ['%h%d %s', 'abc1234 (docs) Fix it\n', /%d may be "" or " \(docs\)"/],
    ['%h|%s|%b', 'abc1234|a|b|c\n\n', /%s may be "a" or "a\|b"/],
    ['%h %s%n%b', 'abc1234 Squash\nOf:\nabc2345 One\n\n', /start of another/],
    ['%an', 'Ann\n\nfile\nBo\n', /--name-only/],
    ['format:%H%n%B', `${HASH}\nFix\n\nsrc/a.c\n`, /--name-only/],
    ['%H%n%B', `${HASH}\nFix\n\n1\t2\ta.c\n\n`, /"format:"/],
  ]) {
    t.throws(() => parseLogSync(text, { pretty }), { code: 'UNSUPPORTED_FORMAT', message }, pretty);
  }
  const [{ message }] = parseLogSync('Ann Lee Fix it\n', { pretty: '%an %s', onError: 'emit' });
  const better = read(/--format=(\S+),/.exec(message)[1], '--numstat');
  const fields = ['id', 'creator', 'email', 'date', 'summary', 'body', 'paths'];
  t.strictSame(pick(better, ...fields), pick(usual, ...fields));
  t.has(parseLogSync(`${HASH}\nFix\n\n1\t2\ta.c\n\n`, { pretty: 'tformat:%H%n%B' }), [
    { body: '1\t2\ta.c' },
  ]);
});

t.test('a format that cannot be read is refused at once', async (t) => {
  for (const pretty of ['', 'mine', 'format:%n', '%an%n%B', '%w(72)%h %s', 7]) {
    t.throws(() => parseLog({ pretty }), { code: 'BAD_OPTION', message: /pretty/ }, `${pretty}`);
  }
  t.throws(() => read('%h %ad', '--date=relative'), { message: /relative date/ });
  t.throws(() => parseLogSync(log('%h|%s'), { pretty: '%H|%s' }), { line: 1, message: /not fit/ });
});

t.test('damage costs one record', async (t) => {
  const pretty = '%H|%an|%aI|%s';
  for (const flags of [[], ['--numstat'], ['-p'], ['--name-only']]) {
    const damaged = log(pretty, ...flags)
      .toString()
      .replace(usual[2].id, 'lost');
    t.throws(() => parseLogSync(damaged, { pretty }), { code: 'BAD_RECORD' }, `${flags}`);
    const events = parseLogSync(damaged, { pretty, onError: 'emit' });
    t.strictSame(pick(ofType(events, 'revision'), 'id'), pick(usual.toSpliced(2, 1), 'id'));
    t.equal(ofType(events, 'problem').length, 1);
  }
  t.throws(() => parseLogSync(`${HASH}\0Fix\n`, { pretty: '%H%x00%B%x00' }), { code: 'TRUNCATED' });
  t.throws(() => parseLogSync(log('%H%n%B'), { pretty: '%H%n%B', maxRecordLength: 500 }), {
    code: 'LIMIT_EXCEEDED',
  });
});

t.test('input as it is saved', async (t) => {
  const pretty = '=== %H %ai%d%n%an%n%s%n%n%b';
  const text = log(pretty, '--stat', '-p').toString().replaceAll('山田 太郎', 'Yamada');
  const clean = meaningOf(parseLogSync(text, { pretty }));
  for (const [name, save] of Object.entries(SAVED_FORMS)) {
    t.strictSame(meaningOf(await through(cut(save(text), [7]), parseLog({ pretty }))), clean, name);
  }
});
