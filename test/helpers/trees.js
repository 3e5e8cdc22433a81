// Folders as plain objects, and seeded random changes to them. Names and contents have one
// character for each byte. An entry is a file's content, `{ run }` for an executable, or `{ link }`.
import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { scratch } from './tools.js';

const bytes = (text) => Buffer.from(text, 'latin1');

/** Makes the folder hold this tree and nothing else, but for `.git`. */
export function plant(tree, folder = scratch()) {
  for (const name of readdirSync(folder, 'latin1')) {
    if (name !== '.git') rmSync(bytes(join(folder, name)), { recursive: true });
  }
  for (const [name, entry] of Object.entries(tree)) {
    const path = join(folder, name);
    mkdirSync(bytes(dirname(path)), { recursive: true });
    if (entry.folder) mkdirSync(bytes(path));
    else if (typeof entry.link === 'string') symlinkSync(bytes(entry.link), bytes(path));
    else writeFileSync(bytes(path), bytes(entry.run ?? entry), { mode: modeOf(entry) });
  }
  return folder;
}

const modeOf = (entry) => (entry.run === undefined ? 0o644 : 0o755);

/** The reverse. An empty folder is `{ folder: true }`. */
export function treeOf(folder, inner = '') {
  const names = readdirSync(bytes(join(folder, inner)), 'latin1');
  const tree = names.length === 0 && inner !== '' ? { [inner]: { folder: true } } : {};
  for (const name of names.map((each) => join(inner, each))) {
    const path = bytes(join(folder, name));
    const stats = lstatSync(path);
    if (stats.isDirectory()) Object.assign(tree, treeOf(folder, name));
    else if (stats.isSymbolicLink()) tree[name] = { link: readlinkSync(path, 'latin1') };
    else if (stats.mode & 0o100) tree[name] = { run: readFileSync(path, 'latin1') };
    else tree[name] = readFileSync(path, 'latin1');
  }
  return tree;
}

const NAMES = [
  ...['a', 'b', 'c', 'a/a', 'a/b', 'b/c/d', 'b/c', 'z', 'x y', 'q"\t', 'end '],
  ...['caf\xc3\xa9', 'caf\xe9/\xe9', 'a b/a b'],
];
const name = fc.constantFrom(...NAMES);

const noise = (seed, length) =>
  Array.from({ length }, () => String.fromCharCode((seed = (seed * 48271 + 1) % 65537) % 256));
const lines = (seed, end) =>
  Array.from({ length: 60 }, (_, at) => `line ${at} of the text ${seed}${end}`).join('');

const entry = fc.oneof(
  fc.nat(999).map((seed) => lines(seed, '\n')),
  fc.nat(999).map((seed) => lines(seed, ' \xe9\r\n').trimEnd()),
  fc.nat(999).map((seed) => ({ run: lines(seed, ';\n') })),
  fc.nat(999).map((seed) => `\0${noise(seed, 2000).join('')}`),
  fc.constantFrom('', '\n', 'x', { link: 'a' }, { link: '../caf\xe9' }),
);

function edited(old, at) {
  if (typeof old.link === 'string') return { link: `${old.link}${at}` };
  if (old.run !== undefined) return { run: edited(old.run, at) };
  return `${old.slice(0, at)}edit\n${old.slice(at + 30)}`;
}

/** Takes the place of whatever is in the way. */
function put(tree, path, value) {
  for (const other of Object.keys(tree)) {
    if (other.startsWith(`${path}/`) || path.startsWith(`${other}/`)) delete tree[other];
  }
  tree[path] = value;
}

const STEPS = {
  write: (tree, { to, fresh }) => put(tree, to, fresh),
  rewrite: (tree, { from, fresh }) => put(tree, from, fresh),
  remove: (tree, { from }) => delete tree[from],
  edit: (tree, { from, at }) => put(tree, from, edited(tree[from], at)),
  copy: (tree, { from, to }) => put(tree, to, tree[from]),
  move(tree, { from, to }) {
    const moved = tree[from];
    delete tree[from];
    put(tree, to, moved);
  },
  swap: (tree, { from, other }) => ([tree[from], tree[other]] = [tree[other], tree[from]]),
  chmod(tree, { from }) {
    tree[from] = typeof tree[from] === 'string' ? { run: tree[from] } : (tree[from].run ?? 'x');
  },
};

const step = fc.record({
  kind: fc.constantFrom(...Object.keys(STEPS)),
  picks: fc.tuple(fc.nat(99), fc.nat(99)),
  to: name,
  fresh: entry,
  at: fc.nat(1500),
});

function changed(before, steps) {
  const tree = { ...before };
  for (const { kind, picks, ...rest } of steps) {
    const names = Object.keys(tree);
    const [from, other] = picks.map((pick) => names[pick % names.length]);
    STEPS[from === undefined ? 'write' : kind](tree, { from, other, ...rest });
  }
  return tree;
}

/** Lists of trees, of which each is the one before with a few changes. */
export function treeHistories(length) {
  const steps = fc.array(step, { minLength: 2, maxLength: 7 });
  const first = fc.array(step, { minLength: 6, maxLength: 9 });
  const all = fc.tuple(first, fc.array(steps, { minLength: length - 1, maxLength: length - 1 }));
  return all.map(([start, later]) => {
    const writes = start.map((each) => ({ ...each, kind: 'write' }));
    return later.reduce(
      (trees, some) => [...trees, changed(trees.at(-1), some)],
      [changed({}, writes)],
    );
  });
}
