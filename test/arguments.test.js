// Every export, called as plain JavaScript can call it.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable, Transform } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import * as r from 'revstream';
import t from 'tap';
import { long } from './helpers/long.js';
import { DEVEL, SAMPLE } from './helpers/sample.js';
import { ROOT, scratch } from './helpers/tools.js';

// Whatever a wrong call writes stays in here, and no tool is there to be started.
const home = scratch();
cpSync(SAMPLE, home, { recursive: true });
process.chdir(home);
Object.assign(process.env, { HOME: home, PATH: scratch() });

const DIFF = '--- a\n+++ b\n@@ -1 +1 @@\n-a\n+b\n';
const LOG = `commit ${'1'.repeat(40)}\nAuthor: A <a@b>\nDate:   2024-03-05 10:00:00 +0000\n\n    s\n`;
writeFileSync('log', LOG);
writeFileSync('x.pl', 'print 1;\n');
const diffEvents = r.parseDiffSync(DIFF);
const lines = r.tokenizePerlSync('print 1;\n');
const hunks = diffEvents.filter(({ type }) => type === 'hunk');

const warnings = [];
process.removeAllListeners('warning').on('warning', ({ message }) => warnings.push(message));
async function warningsOf(call) {
  await setImmediate();
  warnings.length = 0;
  call();
  await setImmediate();
  return warnings;
}

const functions = Object.entries(r).filter(
  ([name, value]) => typeof value === 'function' && /^[a-z]/.test(name),
);
const stages = functions.filter(
  ([name]) => `${name}Sync` in r || /^render\w+(?<!Sync)$/.test(name),
);

t.test('a stage refuses its input in place of its options', async (t) => {
  for (const [name, stage] of stages) {
    t.ok(stage() instanceof Transform, name);
    const message = `${name}Sync` in r ? `${name}Sync()` : `${name}() takes options`;
    for (const input of [DIFF, '', Buffer.from(DIFF), diffEvents, Readable.from([DIFF])]) {
      t.throws(() => stage(input), { code: 'BAD_OPTION', message }, name);
    }
  }
});

t.test('an unknown option earns one warning, which names the nearest', async (t) => {
  const misspelt = () => r.parseDiffSync(DIFF, { path: ['lib'] });
  t.same(await warningsOf(() => [misspelt(), misspelt()]), [
    'parseDiffSync has no option "path"; the nearest is "paths"',
  ]);
  t.same(misspelt(), diffEvents);
  for (const [name, stage] of stages) {
    t.match(await warningsOf(() => stage({ Singal: 1 })), { length: 1, 0: '"signal"' }, name);
  }
  t.match(await warningsOf(() => r.readLog('log', { sincerevision: 'x' })), ['"sinceRevision"']);
  t.match(await warningsOf(() => r.highlightFile('x.pl', { linenumber: true })), {
    length: 1,
    0: /^highlightFile .*"lineNumbers"/,
  });
  t.same(await warningsOf(() => r.toNdjson({ bytes: true, signal: undefined })), []);
});

t.test('what worked by luck still does', async (t) => {
  t.same([DIFF, DIFF].map(r.parseDiffSync), [diffEvents, diffEvents]);
  t.same(r.parseDiffSync(DIFF, { signal: null, lines: 1 }), diffEvents);
  t.match(await r.readLog(pathToFileURL('log')).toArray(), [{ summary: 's' }]);
});

const WRONG = [undefined, null, 5, true, 'text', {}, [null], () => {}, Buffer.from('x')];

/** Right arguments, where a text and then options are not. */
const RIGHT = {
  applyHunks: ['a\n', hunks, {}],
  applyDiff: ['.', '--- /dev/null\n+++ b/n\n@@ -0,0 +1 @@\n+n\n', { check: true }],
  loadLog: ['history.db', 'archive', {}],
  readOwners: ['tree', { archives: ['archive'] }],
  mapLine: [hunks, 1],
  annotatePath: ['tree/README', { archives: ['archive'] }],
  readInventory: ['tree', {}],
  readLog: ['log', {}],
  readGitLog: ['.', {}],
  exportLog: ['log', { output: 'out' }],
  exportToGit: ['archive', {}],
  openArchStorage: ['archive', {}],
  highlight: ['print 1;', { format: 'html', page: true }],
  highlightFile: ['x.pl', { format: 'xml' }],
  tokenizePerlLines: [['print 1;'], {}],
  isSamePerlState: Array(2).fill([...r.tokenizePerlLines(['1'])][0].state),
  saveCheckpoint: ['checkpoint', {}],
  renderHtmlSync: [lines, { page: true }],
  renderAnsiSync: [lines, {}],
  renderXmlSync: [lines, {}],
};

/** The options of release 1, by function. `NEWER` has the later ones that are no flag or number. */
const OPTION_NAMES = new Map(
  readFileSync(join(ROOT, 'test/surface/fixtures/release-1.txt'), 'utf8')
    .match(/(?<=^members of ).*/gm)
    .map((line) => line.split(': '))
    .map(([owner, names]) => [owner, names.split(' ').filter((name) => /^\w+$/.test(name))]),
);
const NEWER = [
  'revision since until ignoreRev ignoreRevsFile commitUrl only authors onNotice',
  'include exclude excludeAuthor by cache name pretty',
].join(' ');

/** Makes the call and uses its result. Gives any error that is not the library's. */
async function foreignError(call) {
  try {
    const result = await call();
    if (result instanceof Transform) {
      result.end(result.writableObjectMode ? lines[0] : DIFF);
    }
    if (result instanceof Readable) await result.take(1).toArray();
    else if (typeof result?.next === 'function') await result.next();
  } catch (error) {
    if (!(error instanceof r.RevstreamError)) return error;
  }
  return undefined;
}

/** Tries each wrong value in each argument, and in each option of the last. */
async function assertNoForeignError(t, label, call, right, optionNames = []) {
  const at = right.length - 1;
  const attempts = WRONG.flatMap((wrong) => [
    ...right.map((_, index) => right.with(index, wrong)),
    ...optionNames.map((name) => right.with(at, { ...right[at], [name]: wrong })),
  ]);
  const faults = new Set();
  for (const args of attempts) {
    const error = await foreignError(() => call(...args));
    if (error) faults.add(String(error));
  }
  t.same([...faults], [], label);
}

long.test('no function throws a raw error for a wrong argument', async (t) => {
  for (const [name, call] of functions) {
    const isStage = stages.some(([stage]) => stage === name);
    const input = /^(parse|tokenize|from)/.test(name) ? DIFF : diffEvents;
    const right = RIGHT[name] ?? (isStage ? [{}] : [/Sync|Source/.test(name) ? input : DEVEL, {}]);
    const options = [...(OPTION_NAMES.get(name) ?? []), ...NEWER.split(' ')];
    // A follower would wait for ever.
    const mayWait = (option) => option === 'follow';
    await assertNoForeignError(
      t,
      name,
      call,
      right,
      options.filter((each) => !mayWait(each)),
    );
  }
});

long.test('nor does a class', async (t) => {
  const storage = new r.ArchFolderStorage({ folder: 'archive', workingName: `${DEVEL}--patch-1` });
  const changeset = await storage.getChangeset();
  const inventory = await r.ArchInventory.read('tree');
  const makers = {
    ArchTree: ['tree', { archives: ['archive'] }],
    ArchFolderStorage: [{ folder: 'archive', workingName: `${DEVEL}--patch-1` }],
    ArchDiffParser: [{}],
    FileHighlighter: [['internal'], {}],
    PerlFormatter: [{}],
    PpiHtml: [{ page: true }],
    RevisionBunches: [{}],
  };
  const objects = [() => changeset, () => inventory, () => r.ArchChangeset, () => r.ArchInventory];
  for (const [name, right] of Object.entries(makers)) {
    const options = OPTION_NAMES.get(`${name.replace('Storage', '')}Options`);
    await assertNoForeignError(t, name, (...args) => new r[name](...args), right, options);
    objects.push(() => new r[name](...right));
  }
  const PROTECTED = /^(constructor|openArchive|listArchives)$/;
  for (const make of objects) {
    for (let holder = make(); holder !== Object.prototype && holder !== Function.prototype;) {
      for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
        if (typeof value !== 'function' || PROTECTED.test(name)) continue;
        const label = `${holder.name ?? holder.constructor.name}.${name}`;
        await assertNoForeignError(t, label, (...args) => make()[name](...args), ['README', {}]);
      }
      holder = Object.getPrototypeOf(holder);
    }
  }
});
