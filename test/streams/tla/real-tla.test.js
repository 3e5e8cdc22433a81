// Each flag of tla changes the shape of its output.
import t from 'tap';
import {
  parseArchLogSync,
  parseBrowseSync,
  parseChangesSync,
  parseInventorySync,
  parseRevisionsSync,
} from 'revstream';
import { ARCHIVE, ArchHome, VERSION } from '../../helpers/arch.js';
import { ofType } from '../../helpers/streams.js';
import { needs } from '../../helpers/tools.js';

const subsets = ([first, ...rest]) =>
  first === undefined ? [[]] : subsets(rest).flatMap((flags) => [flags, [first, ...flags]]);

t.test('the output of real tla', needs('tla'), async (t) => {
  const home = new ArchHome();
  home.makeArchive();
  const tree = home.initTree();
  tree.import('Import', { 'a b': '1\n', 'd/q"\\': '2\n' });
  tree.commit('two\n lines\n\tthree', { 'a b': '11\n' });
  tree.commit('', { 'a b': '111\n' });
  tree.commit('\n * patch-1\n base-0', { 'a b': '1111\n' });
  const ids = tree.tla('logs', '-f').trim().split('\n');
  home.makeLibrary(...ids);
  home.tla('cacherev', ids[1]);
  home.tla('archive-setup', `${ARCHIVE}/empty--1`);
  const logs = parseArchLogSync(ids.map((id) => tree.tla('cat-log', id)).join(''));
  t.strictSame(
    logs.map(({ id }) => id),
    ids,
  );

  const brief = (flags) => (revision) => ({
    id: revision.id,
    date: flags.includes('-D') ? revision.date : null,
    email: flags.includes('-c') ? revision.email : '',
    summary: flags.includes('-s') ? revision.summary : '',
  });
  const whole = brief(['-D', '-c', '-s']);
  for (const flags of subsets(['-s', '-c', '-D'])) {
    const expected = logs.map(brief(flags));
    for (const command of ['logs', 'revisions', 'library-revisions']) {
      const listed = parseRevisionsSync(tree.tla(command, ...flags, VERSION), { version: VERSION });
      t.strictSame(listed.map(whole), expected, `${command} ${flags}`);
    }
    for (const command of flags.length > 0 ? ['abrowse', 'rbrowse'] : []) {
      const outline = parseBrowseSync(home.tla(command, ...flags, '-A', ARCHIVE));
      t.strictSame(ofType(outline, 'revision').map(whole), expected, `${command} ${flags}`);
    }
  }

  for (const command of [['abrowse'], ['abrowse', '-r'], ['abrowse', '-C'], ['rbrowse']]) {
    t.strictSame(
      parseBrowseSync(home.tla(...command, '-A', ARCHIVE)).map((v) => [v.id, v.first, v.last]),
      [
        [VERSION, 'base-0', 'patch-3'],
        [`${ARCHIVE}/empty--1`, null, null],
      ],
      command.join(' '),
    );
  }

  for (const flags of subsets(['-s', '--kind', '--ids', '--unescaped'])) {
    const unescaped = flags.includes('--unescaped');
    const entries = parseInventorySync(tree.tla('inventory', ...flags), { unescaped });
    t.strictSame(
      entries.map(({ path }) => path),
      ['a b', 'd/q"\\'],
      `inventory ${flags}`,
    );
  }

  tree.write({ 'a b': '-- x\n* y\n', new: 'A  z\n' });
  for (const flags of subsets(['--diffs', '--verbose', '--unescaped'])) {
    const paths = parseChangesSync(tree.tla('changes', ...flags)).map(({ path }) => path);
    t.strictSame(paths, ['.arch-ids/new.id', 'new', 'a b'], `changes ${flags}`);
  }
});
