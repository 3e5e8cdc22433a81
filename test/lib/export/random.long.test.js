// Seeded archives made by real tla. SEED=n tries others, and REVISIONS=n longer ones.
import {
  chmodSync,
  cpSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ArchHome } from '../../helpers/arch.js';
import { checkedOutFiles, exported } from '../../helpers/arch-export.js';
import { randomSource } from '../../helpers/history.js';
import { needs } from '../../helpers/tools.js';

const SEED = Number(process.env.SEED ?? 1);
const REVISIONS = Number(process.env.REVISIONS ?? 26);
const ARCHIVES = ['ann@example.org--2005', 'bo@example.org--2006'];
const NAMES = ['plain', 'two words', 'a "quote"', 'back\\slash', 'tab\there', 'x.patch'];
const PIECES = [
  'a\n',
  'b\r\n',
  '\n',
  '\r',
  '-- \n',
  '\\ c',
  '\xef\xbb\xbf\xc3\xa9',
  '\x81\xff\n',
  '\x1b[31m',
];

/** Makes a few changes of any kind to the files under `own`, which no other branch touches. */
function changeAtRandom(tree, own, random, fresh) {
  const pick = (items) => items[random(items.length)];
  const at = (path) => join(tree.path, path);
  // `tla mv` fails on a symlink that leads nowhere.
  const move = (from, to) => {
    renameSync(at(from), at(to));
    tree.tla('move-id', from, to);
  };
  const text = () =>
    Buffer.from(Array.from({ length: random(12) }, () => pick(PIECES)).join(''), 'latin1');
  for (let count = 1 + random(4); count > 0; count--) {
    const paths = readdirSync(at(own), { recursive: true })
      .filter((path) => !path.includes('.arch-ids'))
      .map((path) => `${own}/${path}`)
      .sort();
    const folders = paths.filter((path) => lstatSync(at(path)).isDirectory());
    const files = paths.filter((path) => !folders.includes(path));
    const [file, other, folder] = [pick(files), pick(files), pick(folders)];
    const newPath = (under = pick([own, ...folders])) => `${under}/${fresh()} ${pick(NAMES)}`;
    const rewrite = (content) => {
      rmSync(at(file));
      tree.write({ [file]: content }, { add: false });
    };
    const isPlain = file && lstatSync(at(file)).isFile();
    const add = () => tree.write({ [newPath()]: text(), [newPath(newPath())]: text() });
    const changes = [
      add,
      () => rewrite(text()),
      () => rewrite(isPlain ? Buffer.concat([text(), readFileSync(at(file))]) : ''),
      () => rewrite(Buffer.from([0, random(256), 255])),
      () => isPlain && chmodSync(at(file), pick([0o644, 0o755, 0o700, 0o654])),
      () => (rmSync(at(file)), symlinkSync(`to ${fresh()}`, at(file))),
      () => tree.write({ [pick([file, file, folder ?? file])]: null }),
      () => move(file, newPath()),
      () => folder && tree.move(folder, newPath(own)),
      () => file !== other && (move(file, 'spare'), move(other, file), move('spare', other)),
    ];
    (files.length < 3 ? add : pick(changes))();
  }
}

/** Gives each revision with the one that it follows or continues, oldest first. */
function commitAtRandom(home, seed) {
  const random = randomSource(seed);
  const pick = (items) => items[random(items.length)];
  let serial = 0;
  const fresh = () => `n${++serial}`;
  const parents = new Map();
  const lines = [];
  const start = (tree, own) => lines.push({ tree, own, tip: [...parents.keys()].at(-1) });
  const commit = (line, files) => {
    const revision = line.tree.commit(`Revision ${parents.size}`, files);
    parents.set(revision, line.tip);
    line.tip = revision;
  };
  const main = home.initTree(`${ARCHIVES[0]}/app--main--1`);
  parents.set(main.import('Import', { 'main/first': 'first\n' }), undefined);
  start(main, 'main');

  while (parents.size < REVISIONS) {
    const line = pick(lines);
    const other = pick(lines.filter((each) => each !== line));
    const choice = other ? random(10) : 0;
    if (choice === 0) {
      const [own, from] = [fresh(), pick([...parents.keys()])];
      const version = `${ARCHIVES[lines.length % 2]}/app--${own}--1`;
      const tree = home.tag(from, version, ...pick([[], ['--no-cacherev']]));
      parents.set(`${version}--base-0`, from);
      start(tree, own);
      commit(lines.at(-1), { [`${own}/first`]: 'first\n' });
      continue;
    }
    const missing =
      choice <= 4 ? line.tree.tla('missing', '-f', other.tree.version).match(/\S+/g) : null;
    if (missing) {
      const isWhole = choice <= 2;
      try {
        line.tree.tla(...(isWhole ? ['star-merge', other.tip] : ['replay', pick(missing)]));
        commit(line);
      } catch {
        // A conflict is settled for our side.
        line.tree = home.get(line.tip);
        line.tree.tla('sync-tree', other.tip);
        commit(line);
      }
    } else {
      changeAtRandom(line.tree, line.own, random, fresh);
      commit(line);
      if (random(6) === 0) line.tree.tla('cacherev', line.tip);
    }
  }
  return parents;
}

/** Copies of the archives that have lost some files and revisions, and the ends of some files. */
function damageAtRandom(home, folders, random) {
  return folders.map((folder, index) => {
    const copy = home.newPath('copy');
    cpSync(folder, copy, { recursive: true });
    home.tla('register-archive', ARCHIVES[index], copy);
    for (const name of readdirSync(copy, { recursive: true }).sort().reverse()) {
      const path = join(copy, name);
      const isFile = /(\/log|checksum|CONTINUATION|gz)$/.test(name);
      if (!(isFile || /\/patch-\d+$/.test(name)) || random(16) > 0) continue;
      if (isFile && random(2)) truncateSync(path, random(lstatSync(path).size));
      else rmSync(path, { recursive: true });
    }
    return copy;
  });
}

function canGet(home, revision) {
  try {
    return Boolean(home.get(revision));
  } catch {
    return false;
  }
}

for (const seed of [SEED, SEED + 1]) {
  t.test(`seed ${seed}`, { ...needs('tla', 'git'), timeout: 600_000 }, async (t) => {
    const home = new ArchHome();
    const folders = ARCHIVES.map((name, index) =>
      home.makeArchive(name, { layout: (seed + index) % 2 ? 'tla' : 'baz' }),
    );
    const parents = commitAtRandom(home, seed);
    const repository = exported(...folders);
    t.match(repository, { status: 0, importStatus: 0, complaints: /^$/ });
    t.notMatch(repository.stderr, /skipped/, 'each cached tree agrees');
    t.same(Object.keys(repository.hashes).sort(), [...parents.keys()].sort());

    t.comment(`${repository.lines('rev-list', '--all', '--merges').length} merges`);
    const [ancestries, logs] = [new Map(), new Map()];
    for (const [revision, parent] of parents) {
      const { path } = home.get(revision);
      t.same(repository.files(revision), checkedOutFiles(path), `the tree of ${revision}`);
      const held = readdirSync(join(path, '{arch}'), { recursive: true }).flatMap((log) => {
        const [, version, archive, level] =
          /^app\/[^/]+\/(.+)\/(.+)\/patch-log\/(.+)/.exec(log) ?? [];
        return level ? `${archive}/${version}--${level}` : [];
      });
      const before = ancestries.get(parent) ?? [];
      logs.set(revision, held);
      // A merge is whole if it brings every log that its source has of its own ancestors.
      const isWhole = (source) =>
        ancestries
          .get(source)
          ?.every(
            (id) => held.includes(id) || before.includes(id) || !logs.get(source).includes(id),
          );
      const whole = held.filter(isWhole).map((source) => ancestries.get(source));
      ancestries.set(revision, [...new Set([revision, ...before, ...whole.flat()])].sort());
      const reached = repository.lines('rev-list', repository.hashes[revision]);
      t.same(
        [
          repository.parents(revision)[0],
          reached.map((hash) => repository.revisionOf(hash)).sort(),
        ],
        [parent, ancestries.get(revision)],
        `the ancestry of ${revision}`,
      );
    }
    t.same(exported(...folders.toReversed()).hashes, repository.hashes, 'in any order');
    t.same(exported(...folders, '--salvage').hashes, repository.hashes, 'nothing to salvage');

    const random = randomSource(seed);
    for (let round = 0; round < 3; round++) {
      // A new user, for whom tla has kept no tree.
      const user = new ArchHome();
      const salvaged = exported(...damageAtRandom(user, folders, random), '--salvage');
      const kept = Object.keys(salvaged.hashes);
      t.comment(`${kept.length} of ${parents.size} revisions are salvaged`);
      t.equal(salvaged.complaints, '');
      for (const revision of parents.keys()) {
        if (kept.includes(revision)) {
          t.same(salvaged.files(revision), repository.files(revision), `salvaged ${revision}`);
          t.equal(salvaged.show(revision, '%an %at %s'), repository.show(revision, '%an %at %s'));
        } else t.notOk(canGet(user, revision), `tla cannot build ${revision} either`);
      }
    }
  });
}
