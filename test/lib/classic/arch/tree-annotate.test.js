import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ArchTree, FileHighlighter } from 'revstream';
import t from 'tap';
import { ARCHIVE, ArchHome, VERSION } from '../../../helpers/arch.js';
import { origins } from '../../../helpers/history.js';
import { needs } from '../../../helpers/tools.js';

const lines = (...texts) => texts.map((text) => `${text}\n`).join('');
const PATH = 'lib/new name.pl';
const TEXT = ['my $s = <<END;', 'if <b>', 'END', '# side', 'exit;'];

function makeTree() {
  const home = new ArchHome().enter();
  home.makeArchive();
  const main = home.initTree();
  main.import('start', { 'old.pl': lines(TEXT[0], TEXT[2]), 'lib/picture': '\0' });
  main.commit('overwritten', { 'old.pl': lines(TEXT[0], 'draft', TEXT[2]) });
  main.commit('elsewhere', { other: 'x\n' });
  main.commit('body', { 'old.pl': lines(...TEXT.slice(0, 3)) });
  main.move('old.pl', PATH).commit('rename');
  const side = home.tag(VERSION, `${ARCHIVE}/app--side--1.0`);
  side.commit('side', { [PATH]: lines(...TEXT.slice(0, 4)) });
  side.write({ [PATH]: lines(...TEXT) });
  return new ArchTree(side.path);
}

t.test("ArchTree's annotate", needs('tla'), async (t) => {
  const tree = makeTree();
  const annotate = (options) => tree.getAnnotateRevisionDescs(PATH, options);
  const writers = ({ lineRevisionDescIndexes, revisionDescs }) =>
    lineRevisionDescIndexes.map((index) => revisionDescs[index]?.summary ?? null);
  const listed = ({ revisionDescs }) => revisionDescs.map(({ summary }) => summary);

  t.test('lines, indexes and the revisions that wrote a line', async (t) => {
    const { revisionDescs, ...result } = await annotate({ onNotice: t.fail });
    t.strictSame(result, {
      lines: TEXT,
      lineNumbers: [1, 2, 3, 4, 5],
      lineRevisionDescIndexes: [2, 1, 2, 0, null],
      uncommitted: [false, false, false, false, true],
    });
    t.has(revisionDescs, [
      { summary: 'side', name: 'patch-1', filepath: PATH, isFilepathModified: true },
      { summary: 'body', id: `${VERSION}--patch-3`, filepath: 'old.pl' },
      { summary: 'start', kind: 'import', isFilepathAdded: true },
    ]);
    t.strictSame(await tree.getAnnotateRevisionDescs(`./${PATH}`), await annotate());
  });

  t.test('arguments that make no sense', async (t) => {
    for (const linenums of [3, { 1: true }, ['1']]) {
      await t.rejects(annotate({ linenums }), { code: 'BAD_OPTION' });
    }
    await t.rejects(tree.getAnnotateRevisionDescs('a\0b'), { code: 'NOT_FOUND' });
  });

  t.test('fullHistory', async (t) => {
    const result = await annotate({ fullHistory: true });
    t.same(listed(result), ['side', 'rename', 'body', 'overwritten', 'start']);
    t.same(writers(result), ['start', 'body', 'start', 'side', null]);
  });

  t.test('linenums and matchRe', async (t) => {
    const cases = [
      [{ linenums: '2' }, [2]],
      [{ linenums: '-2, 4-' }, [1, 2, 4, 5]],
      [{ linenums: '2..3,99' }, [2, 3]],
      [{ linenums: [4, 1] }, [1, 4]],
      [{ linenums: new Set([3]) }, [3]],
      [{ matchRe: /END/g }, [1, 3]],
      [{ matchRe: ';$', linenums: '2-' }, [5]],
    ];
    const all = writers(await annotate());
    for (const [options, numbers] of cases) {
      const result = await annotate({ ...options, onNotice: t.fail });
      t.same(result.lineNumbers, numbers);
      t.same(
        result.lines,
        numbers.map((number) => TEXT[number - 1]),
      );
      t.same(
        writers(result),
        numbers.map((number) => all[number - 1]),
      );
    }
    t.same(listed(await annotate({ linenums: '2' })), ['body']);
    for (const options of [{ linenums: '1,x' }, { linenums: '-' }, { matchRe: '(' }]) {
      await t.rejects(annotate(options), { code: 'BAD_OPTION' });
    }
  });

  t.test('oneVersion and noContinuation', async (t) => {
    for (const option of ['oneVersion', 'noContinuation']) {
      const notices = [];
      const result = await annotate({ [option]: true, onNotice: ({ code }) => notices.push(code) });
      t.same(writers(result), [null, null, null, 'side', null]);
      t.same(notices, ['HISTORY_CUT']);
    }
  });

  t.test('callback', async (t) => {
    const mapped = await annotate({
      callback: (desc, log) => (desc.summary === 'body' ? undefined : log.summary),
    });
    t.same(
      [mapped.revisionDescs, mapped.lineRevisionDescIndexes],
      [
        ['side', 'start'],
        [1, null, 1, 0, null],
      ],
    );
    const stopped = await annotate({
      callback(desc, _log, stop) {
        if (desc.summary === 'body') stop();
        return desc;
      },
    });
    t.same(writers(stopped), [null, 'body', null, 'side', null]);
  });

  t.test('prefetchCallback hears of each changeset that is read', async (t) => {
    const fetched = async (options) => {
      const calls = [];
      await annotate({
        ...options,
        prefetchCallback: (revision, path) =>
          calls.push(`${revision.slice(ARCHIVE.length)} ${path}`),
      });
      return calls;
    };
    const side = `/app--side--1.0--patch-1 ${PATH}`;
    t.same(await fetched(), [
      side,
      '/app--main--1.0--patch-3 old.pl',
      '/app--main--1.0--patch-1 old.pl',
    ]);
    t.same(await fetched({ linenums: [4] }), [side]);
  });

  t.test('highlight marks up each line as part of the whole file', async (t) => {
    const highlight = new FileHighlighter(['internal']);
    t.same((await annotate({ highlight, linenums: '2,4' })).lines, [
      '<span class="syntax_string">if &lt;b&gt;</span>',
      '<span class="syntax_comment"># side</span>',
    ]);
    t.strictSame(await annotate({ highlight: true }), await annotate({ highlight }));
  });

  t.test('streamAnnotations', async (t) => {
    const events = await tree.streamAnnotations('lib', { oneVersion: true }).toArray();
    t.same(origins(events)[PATH].slice(2), ['END: unknown', '# side: side', 'exit;: uncommitted']);
    t.same(Object.keys(origins(await tree.streamAnnotations().toArray())), [PATH, 'other']);
  });

  t.test('what has no lines', async (t) => {
    await t.rejects(tree.getAnnotateRevisionDescs('lib'), { code: 'BAD_OPTION' });
    await t.rejects(tree.getAnnotateRevisionDescs('absent'), { code: 'NOT_FOUND' });
    await t.rejects(tree.getAnnotateRevisionDescs('lib/picture'), { code: 'BINARY_INPUT' });
    await t.rejects(tree.getAnnotateRevisionDescs('../outside'), { code: 'UNSAFE_PATH' });
  });

  t.test('a pruned log', async (t) => {
    rmSync(join(tree.root, `{arch}/app/app--main/app--main--1.0/${ARCHIVE}/patch-log/patch-3`));
    t.same(writers(await annotate()), ['start', null, 'start', 'side', null]);
  });
});

t.test('with no pristine, each changeset is still read only once', needs('tla'), async (t) => {
  const home = new ArchHome().enter();
  const archive = home.makeArchive();
  const work = home.initTree();
  work.import('0', { f: 'a\n' });
  work.commit('1', { f: 'a\nb\n' });
  work.commit('2', { f: Buffer.from('\xe9\na\nb\n', 'latin1') });
  rmSync(join(work.path, '{arch}/++pristine-trees'), { recursive: true });
  // By the first call the tree has been built, so the archive may go.
  const prefetchCallback = (id) => id.endsWith('patch-2') && renameSync(archive, `${archive}-gone`);
  const file = await new ArchTree(work.path).getAnnotateRevisionDescs('f', { prefetchCallback });
  t.strictSame(
    file.lineRevisionDescIndexes.map((index) => file.revisionDescs[index]?.summary),
    ['2', '0', '1'],
  );
});
