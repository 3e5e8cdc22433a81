import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { ArchInventory, formatEntry, readInventory } from 'revstream';
import { randomTaggedFiles, randomTree, writeTree } from '../../../helpers/random-tree.js';
import { seeded } from '../../../helpers/streams.js';
import { needs, parseNdjson, revstream, scratch } from '../../../helpers/tools.js';

const FLAGS = ['inventory', '-tspbju', '-B', '--kind', '--ids', '--untagged'];
const runTla = (cwd, ...flags) =>
  spawnSync('tla', [...FLAGS, ...flags], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    timeout: 20_000,
  });

const entriesOf = (folder, options) => readInventory(folder, options).toArray();
const listingOf = async (folder, options) =>
  (await entriesOf(folder, options)).map((entry) => `${formatEntry(entry)}\n`).join('');

function makeTree(taggingMethod, files = {}) {
  const root = scratch();
  const control = { '{arch}/.arch-project-tree': '', '{arch}/=tagging-method': taggingMethod };
  for (const [path, content] of Object.entries({ ...control, ...files })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

for (const method of ['names', 'explicit', 'tagline', 'implicit']) {
  t.test(`random trees under the ${method} method`, needs('tla'), async (t) => {
    const folder = scratch();
    for (const [index, tree] of fc.sample(randomTree(method), seeded(40)).entries()) {
      const root = join(folder, String(index));
      writeTree(root, tree);
      const options = { all: index % 4 === 1, nested: index % 4 === 2 };
      const flags = Object.keys(options).flatMap((name) => (options[name] ? `--${name}` : []));
      t.equal(await listingOf(root, options), runTla(root, ...flags).stdout, `tree ${index}`);
      if (index % 10 === 0) {
        t.strictSame(
          await entriesOf(root, { ...options, tla: true }),
          await entriesOf(root, options),
        );
      }
    }
  });
}

for (const method of ['tagline', 'implicit']) {
  t.test(`where the ${method} method finds a tag`, needs('tla'), async (t) => {
    const [tree] = fc.sample(randomTaggedFiles(method, 1000), seeded(1));
    const tag = `${method === 'tagline' ? 'arch-' : ''}tag: abc\n`;
    for (let length = 1000; length < 1030; length++) {
      const filler = `${'x'.repeat(length)}\n`;
      for (const [index, content] of [
        filler + tag,
        filler + tag.trim(),
        tag + filler,
        filler + tag + filler + filler,
        filler + filler + tag + filler,
        'y\n'.repeat(16_000 + length) + tag + filler,
      ].entries()) {
        tree.items.push({ name: `edge${index}-${length}`, content });
      }
    }
    const root = scratch();
    writeTree(root, tree);
    t.strictSame((await listingOf(root)).split('\n'), runTla(root).stdout.split('\n'));
  });
}

t.test('patterns mean what they mean to tla', needs('tla'), async (t) => {
  const names = [
    'a',
    'aa',
    'aaa',
    'ab',
    'w',
    'A',
    'a1',
    'a b',
    'a\nb',
    'a)',
    'a]',
    'a-',
    'a\\',
    'a|b',
    'a{2}',
  ];
  const root = makeTree('', Object.fromEntries(names.map((name) => [name, ''])));
  const patterns = String.raw`\w ^a{2}$ ^a{1,}b ^a{0,2}$ a) *a ^*b a**b a?+1 [\] []] [^]a]$ [a-]$
    [[:upper:]] [[:blank:][:digit:]] a| ()w a\|b a.b ^b a^ (^w|1$) [[.a.]]1 [[:(b|w):]]$ a\{2\} ^^w
    a{ a{,1} (a [a [z-a] [[:foo:]] (a)\1`.split(/\s+/);
  for (const pattern of [...patterns, 'a\\']) {
    writeFileSync(join(root, '{arch}/=tagging-method'), `names\njunk ${pattern}\n`);
    const { status, stdout } = runTla(root);
    if (status === 0) t.equal(await listingOf(root), stdout, pattern);
    else
      await t.rejects(
        listingOf(root),
        { code: 'BAD_RECORD', line: 2, path: /=tagging-method$/ },
        pattern,
      );
  }
});

t.test("a tree's rules cannot make a listing hang", async (t) => {
  const name = `${'a'.repeat(200)}!`;
  t.match(await listingOf(makeTree('junk ^(a*)*(a|aa)+$\n', { [name]: '' })), /^S /);
  for (const [rule, code] of [
    ['junk (((a{99}){99}){99}){99}', 'LIMIT_EXCEEDED'],
    ['junk (){999999999999}', 'LIMIT_EXCEEDED'],
    [`junk ${'('.repeat(99_999)}`, 'BAD_RECORD'],
    ['untagged-source other', 'BAD_RECORD'],
  ]) {
    await t.rejects(listingOf(makeTree(`${rule}\n`)), { code, path: /=tagging-method$/ });
  }
});

function sampleTree() {
  const root = makeTree('tagline\n', {
    0: 'arch-tag: zero\n',
    'a b/c d': '',
    'o/z': '',
    'o.c~': '',
    ['__proto__']: '',
    'nested/{arch}/.arch-project-tree': '',
    'nested/inner': '',
  });
  symlinkSync('o/z', join(root, 'link'));
  return root;
}

const SAMPLE_LINES = [
  'S  r 0\ti_zero',
  'S  r __proto__\t?_./__proto__',
  'S  d a\\(sp)b\t?_./a_b',
  'S  r a\\(sp)b/c\\(sp)d\t?_./a_b/c_d',
  'S  > link\t?_./link',
  'T? d nested\t???',
  'S  d o\t?_./o',
  'S  r o/z\t?_./o/z',
  'B  r o.c~\t???',
];

t.test('ArchInventory', async (t) => {
  const root = sampleTree();
  const inventory = await ArchInventory.read(root);
  t.equal(inventory.directory, root);
  const top = inventory.getRootEntry();
  t.has(top, { category: 'tree', untagged: true, kind: 'directory', path: '', id: null });
  t.equal((await ArchInventory.read(join(root, 'o'))).getRootEntry().category, 'source');
  for (const path of [[], [''], ['.']]) t.equal(inventory.getEntry(...path), top);

  for (const path of [['a b/c d'], ['a b', 'c d'], ['./a b//c d']]) {
    t.equal(inventory.getEntry(...path)?.path, 'a b/c d', 'a name that arch-perl leaves escaped');
  }
  t.equal(inventory.getEntry('0').id, 'i_zero');
  t.equal(inventory.getEntry('nested').category, 'tree', 'arch-perl leaves nested trees out');
  for (const path of ['absent', '0/x', '../o', 'constructor'])
    t.equal(inventory.getEntry(path), undefined);
  t.strictSame([...inventory.getEntry('o').children.keys()], ['z']);
  t.notOk('children' in inventory.getEntry('0'));

  t.equal(inventory.getListing(), `${SAMPLE_LINES.join('\n')}\n`, 'children follow their folder');
  t.equal(String(inventory), inventory.getListing());
  const lines = [];
  inventory.forEach((entry) => lines.push(ArchInventory.format(entry)));
  t.strictSame(lines, ['T? d \t???', ...SAMPLE_LINES]);
  t.match(inventory.dump(), /'c d' => \{\s+path: 'a b\/c d'/);

  inventory.annotateFs(inventory.getEntry('0'));
  t.equal(inventory.getEntry('0').stat.size, 15);
  t.equal(inventory.getEntry('link').stat, undefined);
  t.equal(inventory.annotateFs().getEntry('link').symlink, 'o/z');
  await t.rejects(ArchInventory.read(join(root, 'absent')), { code: 'NOT_FOUND' });
  await t.rejects(ArchInventory.read(import.meta.filename), /this is not a folder/);
});

t.test('revstream inventory, with no tla on PATH', async (t) => {
  const root = sampleTree();
  const run = (...args) => revstream(['inventory', ...args], { cwd: root, env: { PATH: '' } });
  const [z, backup] = SAMPLE_LINES.slice(-2);
  t.equal(run().stdout, `${[...SAMPLE_LINES.slice(0, -2), backup, z].join('\n')}\n`);
  t.strictSame(
    parseNdjson(run('--format', 'ndjson', '--nested').stdout),
    await entriesOf(root, { nested: true }),
  );
  t.equal(run('o').stdout, 'S  r z\t?_./z\n');
  t.match(run('--tla'), { status: 1, stderr: /tla was not found.*apt-get install tla/ });
  t.match(run(scratch()), { status: 1, stdout: /^$/, stderr: /not in an Arch tree/ });
  t.match(run('absent'), { status: 1, stderr: /absent: there is no such/ });
});
