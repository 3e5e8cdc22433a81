// Seeded random format strings, against the same repository read directly.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseLogSync, readLog } from 'revstream';
import t from 'tap';
import { awkwardHistory } from '../../../helpers/awkward-history.js';
import { ofType, seeded } from '../../../helpers/streams.js';

const repository = awkwardHistory();
const direct = ofType(await readLog(repository.path).toArray(), 'revision');
const trueOf = new Map(direct.map((revision) => [revision.id, revision]));

/** What each placeholder settles. */
const FIELDS = {
  H: ({ id }) => id,
  h: ({ id }) => id.slice(0, 7),
  P: ({ parents }) => parents,
  p: ({ parents }) => parents.map((id) => id.slice(0, 7)),
  an: ({ creator }) => creator,
  aE: ({ email }) => email,
  cn: ({ committer }) => committer.name,
  ce: ({ committer }) => committer.email,
  ct: ({ committer }) => committer.date,
  ad: ({ date }) => date,
  at: ({ date }) => date,
  ai: ({ date, timezone }) => [date, timezone],
  aI: ({ date, timezone }) => [date, timezone],
  aD: ({ date, timezone }) => [date, timezone],
  s: ({ summary }) => summary,
  ar: () => 'among the headers',
  T: () => 'among the headers',
  'G?': () => 'among the headers',
  d: ({ refs }) => refs?.filter((ref) => ref === 'tag: v1').length || 0,
  D: ({ refs }) => refs?.filter((ref) => ref === 'tag: v1').length || 0,
};
const MESSAGES = {
  b: ({ body, trailers }) => [body, trailers],
  B: ({ summary, body, trailers }) => [summary, body, trailers],
};
for (const revision of direct)
  if (revision.summary.startsWith('Split')) revision.refs = ['tag: v1'];

const LISTINGS = [
  '',
  '--numstat',
  '--name-status',
  '--raw --numstat',
  '-p',
  '--stat -p',
  '--shortstat',
  '--name-only',
];
const SAFE = ['%x1f', '%x00', '%x09', '%n', '%n%n', '§§'];
const RISKY = [
  '|',
  ',',
  ' ',
  ' - ',
  '; ',
  '","',
  ': ',
  '--',
  ' %Cred',
  '%Creset|%C(bold blue)',
  ' %<(24)',
];

const formats = (separators) =>
  fc.record({
    prefix: fc.constantFrom('', 'format:', 'tformat:'),
    lead: fc.constantFrom('', '', '%x1e', '=== ', 'commit ', '%n', '* ', '--', '%x00'),
    id: fc.constantFrom('H', 'h'),
    names: fc.shuffledSubarray(Object.keys(FIELDS).slice(2), { minLength: 1, maxLength: 6 }),
    place: fc.nat(2),
    between: fc.array(fc.constantFrom(...separators), { minLength: 8, maxLength: 8 }),
    message: fc.constantFrom(
      '',
      '',
      '',
      '%n%b',
      '%n%B',
      '%+b',
      '%x1f%B%x1e',
      '%n%b%n--END--',
      '%x00%b%x00',
    ),
    flags: fc.tuple(
      fc.constantFrom(...LISTINGS),
      fc.constantFrom('', '', '', '-z', '--graph', '--color', '--reverse'),
      fc
        .constantFrom('default', 'iso', 'iso-strict', 'rfc', 'raw', 'unix')
        .map((style) => `--date=${style}`),
    ),
  });

const changesOf = (events) =>
  events.map((event) => (event.type === 'revision' ? [event.paths, event.totals] : event));
const usualLogs = new Map();

/** Throws unless the log is read rightly, or is refused in so many words. Tells which. */
function isRead({
  prefix,
  lead,
  id,
  names,
  place,
  between,
  message,
  flags: [listing, form, date],
}) {
  // Only a hash tells a graph's star from a message's.
  const all = names.toSpliced(form === '--graph' ? 0 : place, 0, id);
  const fields = all.map((name, index) => `${index === 0 ? lead : between[index]}%${name}`);
  const pretty = prefix + fields.join('') + message;
  const order = { '--graph': ['--topo-order'], '--reverse': [form] }[form] ?? [];
  const shown = listing.split(' ').filter(Boolean);
  const log = repository.git('log', `--pretty=${pretty}`, date, ...shown, ...(form ? [form] : []));
  let events;
  try {
    events = parseLogSync(log, { pretty });
  } catch (error) {
    assert.match(error.message, /two ways.*--format=|has %x00.*--graph/);
    return false;
  }
  const key = [...shown, ...order].join(' ');
  if (!usualLogs.has(key))
    usualLogs.set(key, parseLogSync(repository.git('log', ...shown, ...order)));
  const usual = usualLogs.get(key);
  const checks = [...all.map((name) => FIELDS[name]), MESSAGES[/%\+?([bB])/.exec(message)?.[1]]];
  const valuesOf = (revision) => checks.map((check) => check?.(revision));
  assert.deepEqual(
    ofType(events, 'revision').map(valuesOf),
    ofType(usual, 'revision').map((revision) => valuesOf(trueOf.get(revision.id))),
  );
  assert.deepEqual(changesOf(events), changesOf(usual));
  return true;
}

for (const [title, separators, least] of [
  ['separators that text does not hold', SAFE, 0.85],
  ['separators that it does', [...RISKY, ...SAFE], 0.6],
]) {
  t.test(title, async (t) => {
    const outcomes = fc.sample(formats(separators), seeded(500)).map((format) => {
      try {
        return isRead(format);
      } catch (error) {
        t.fail(JSON.stringify(format), { reason: error.message });
        return false;
      }
    });
    const share = outcomes.filter(Boolean).length / outcomes.length;
    t.ok(share >= least, `${share} of the logs are read, and the rest refused`);
  });
}
