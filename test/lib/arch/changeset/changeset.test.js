import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { ArchChangeset, ArchFolderStorage, parseChanges } from 'revstream';
import { asLines, commitHistory, snapshot, withoutCaches } from '../../../helpers/arch-history.js';
import { ArchHome, VERSION } from '../../../helpers/arch.js';
import { seeded, through } from '../../../helpers/streams.js';
import { needs, ROOT } from '../../../helpers/tools.js';

const file = (text) => ({ kind: 'file', content: Buffer.from(text) });
const symlink = (target) => ({ kind: 'symlink', content: Buffer.from(target) });

await t.test('the entry for each kind of change', needs('tla'), async (t) => {
  const home = new ArchHome();
  const folder = home.makeArchive();
  commitHistory(home);
  const changeset = await new ArchFolderStorage({ folder }).getRevisionChangeset(
    `${VERSION}--patch-1`,
  );
  for (const [path, fields] of Object.entries({
    0: { patch: Buffer.from('--- orig/0\n+++ mod/0\n@@ -1 +0,0 @@\n-zero\n') },
    'image.bin': { before: file('\0\x01'), after: file('\0\x02') },
    retargeted: { before: symlink('text'), after: symlink(`${'./'.repeat(80)}notes`) },
    'to-link': { before: file('soon a link\n'), after: symlink('text') },
    'to-file': { before: symlink('text'), after: file('a file now\n') },
    script: { oldMode: 0o644, newMode: 0o755 },
    private: { directory: true, oldMode: 0o755, newMode: 0o700 },
    left: { oldPath: 'old/leaving', renamed: true },
    new: { directory: true, oldPath: 'old', renamed: true },
    'new/with space': { directory: true, oldPath: 'old/with space' },
    added: { directory: true, oldPath: null, newMode: 0o755 },
    'added/a "quoted" \\ name': { oldPath: null, after: file('added\n'), newMode: 0o644 },
    'gone/file': { newPath: null, before: file('gone\n'), oldMode: 0o644 },
    'dead-link': { newPath: null, before: symlink('text') },
  })) {
    const { id, ...entry } = changeset.entry(path);
    const unchanged = { directory: false, oldPath: path, newPath: path, renamed: false };
    t.strictSame([id.slice(0, 2), entry], ['x_', { ...unchanged, ...fields }], path);
  }
  t.equal(changeset.entry('notes'), undefined, 'though a folder "notes.patch" has changes');

  const saved = home.newPath('changeset');
  home.tla('get-changeset', `${VERSION}--patch-1`, saved);
  t.strictSame(
    ArchChangeset.fromFolder(saved).entries,
    changeset.entries,
    'a folder gives the same',
  );
  t.throws(() => ArchChangeset.fromFolder(saved, { maxUnpackedSize: 100 }), {
    code: 'LIMIT_EXCEEDED',
  });
});

// tla commits no dangling link, and its `mv` loses the id of a link to a folder.
const LINK_TARGETS = [join(ROOT, 'package.json'), join(ROOT, 'tsconfig.json')];
const PATHS = ['a', 'b', 'd', 'd/a', 'd/e', 'd/e/f', 'g', 'g/a'];
const CONTENTS = ['', 'one\n', 'one\ntwo', 'one\r\n\xe9\n-- x\n', '\0'].map((text) =>
  Buffer.from(text, 'latin1'),
);
const somePath = fc.constantFrom(...PATHS);
const edits = fc.array(
  fc.record({
    action: fc.constantFrom(
      'write',
      'write',
      'folder',
      'folder',
      'link',
      'move',
      'move',
      'remove',
      'chmod',
    ),
    path: somePath,
    target: somePath,
    content: fc.constantFrom(...CONTENTS),
  }),
  { minLength: 8, maxLength: 16 },
);

let taglines = 0;

/** The file's own tagline; for a new file, a new one or none. */
function taglineOf(path) {
  const text = existsSync(path) ? readFileSync(path, 'latin1') : `arch-tag: ${taglines++}\n`;
  return Buffer.from(/^arch-tag: \d*[^05]\n/.exec(text)?.[0] ?? '');
}

/** Makes the edit, if the tree allows it. */
function edit(tree, { action, path, target, content }) {
  const full = join(tree.path, path);
  const statOf = (name) => lstatSync(join(tree.path, name), { throwIfNoEntry: false });
  const hasRoom = (name) =>
    !name.includes('/') || (hasRoom(join(name, '..')) && statOf(join(name, '..'))?.isDirectory());
  if (!hasRoom(path)) return;
  const stats = statOf(path);
  if (action === 'move') {
    if (stats && hasRoom(target) && !statOf(target) && !target.startsWith(`${path}/`))
      tree.move(path, target);
  } else if (action === 'remove') {
    if (stats) tree.write({ [path]: null });
  } else if (action === 'chmod') {
    if (stats && !stats.isSymbolicLink()) chmodSync(full, stats.mode ^ 0o011);
  } else if (action === 'folder' ? !stats : !stats?.isDirectory()) {
    if (stats && (action === 'link' || stats.isSymbolicLink())) rmSync(full);
    if (action === 'folder') mkdirSync(full);
    else if (action === 'link') symlinkSync(LINK_TARGETS[content.length % 2], full);
    else tree.write({ [path]: Buffer.concat([taglineOf(full), content]) }, { add: false });
    if (!stats && tree.addsIds) tree.tla('add', path);
  }
}

for (const method of ['explicit', 'names', 'tagline']) {
  await t.test(
    `random history with ${method} ids gives tla's changes and trees`,
    needs('tla'),
    async (t) => {
      const home = new ArchHome();
      const storage = new ArchFolderStorage({ folder: home.makeArchive() });
      const tree = home.initTree(VERSION, { method });
      tree.import('Import', { '{arch}/=tagging-method': `${method}\n` });
      for (const steps of fc.sample(edits, seeded(12))) {
        for (const step of steps) edit(tree, step);
        const listed = await through([tree.tla('changes')], parseChanges());
        const revision = tree.commit('Change');
        const { changes } = await storage.getRevisionChangeset(revision);
        t.strictSame(asLines(changes), asLines(listed), revision);
        const built = home.newPath('built');
        await storage.getRevisionTree(revision, built);
        t.strictSame(snapshot(built), withoutCaches(snapshot(tree.path)));
      }
    },
  );
}
