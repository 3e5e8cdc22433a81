// The package inside a user's bundle, run where no node_modules is.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import t from 'tap';
import { GitRepository } from './helpers/git.js';
import { pdfPages } from './helpers/markup.js';
import { needs, ROOT, runNode, scratch } from './helpers/tools.js';

const PARSERS = `
import { gzipSync } from 'node:zlib';
import { parseDiff, parseDiffSync } from 'revstream';

const adding = (bytes) => Buffer.from('--- a\\n+++ b\\n@@ -0,0 +1 @@\\n+' + bytes + '\\n', 'latin1');
const added = (events) => events[1].lines[0].text;
console.log(added(parseDiffSync(gzipSync(adding('\\x82\\xa0')), { encoding: 'shift_jis' })));
parseDiff({ encoding: 'koi8-r' }).end(gzipSync(adding('\\xd1'))).toArray().then(added).then(console.log);
`;

const THE_REST = `
import { writeFileSync } from 'node:fs';
import { annotatePath, highlight, loadLog, readGitLog, tokenizeSource } from 'revstream';

globalThis.keptInBundle = loadLog;

async function main() {
  const folder = process.argv[2];
  const [{ summary }] = await readGitLog(folder).toArray();
  const lines = await annotatePath(folder + '/file').toArray();
  const kindOf = async (source, options) =>
    (await tokenizeSource(source, options).toArray())[0].tokens[0].kind;
  const kinds = [
    await kindOf('def f(): pass', { filename: 'a.py' }),
    await kindOf('func f() {}', { filename: 'a.go' }),
    await kindOf('func f() {}', { language: 'golang' }),
    await kindOf('func f() {}', { filename: 'a.unheard' }),
    await kindOf('if true; then :; fi', { filename: 'a.sh', engine: 'vim' }),
  ];
  writeFileSync('out.pdf', Buffer.concat(await highlight('print "thé";', { format: 'pdf' }).toArray()));
  console.log(summary, lines.map(({ revision }) => revision?.summary ?? 'new').join(), kinds.join());
}
main();
`;

const [, BANNER] = /--banner:js="(.*)"/.exec(
  readFileSync(join(ROOT, 'docs/guides/node.md'), 'utf8'),
);

function runBundled(contents, options, ...args) {
  const cwd = scratch();
  const outfile = join(cwd, options.format === 'cjs' ? 'bundle.cjs' : 'bundle.mjs');
  const stdin = { contents, resolveDir: ROOT };
  const { warnings } = buildSync({ stdin, outfile, bundle: true, platform: 'node', ...options });
  const { stdout, stderr } = runNode([outfile, ...args], { cwd, env: { NODE_PATH: '' } });
  return { cwd, code: readFileSync(outfile, 'utf8'), result: { warnings, stdout, stderr } };
}

t.test('the parsers need no setting, and bring nothing else along', async (t) => {
  for (const format of ['cjs', 'esm']) {
    const { result, code } = runBundled(PARSERS, { format });
    t.same(result, { warnings: [], stdout: 'あ\nя\n', stderr: '' }, format);
    t.notOk(/pdfkit\.cjs|node_modules\/(highlight\.js|execa)/.test(code));
    t.ok(/Rod Vagg/.test(code) && /Shtuchkin/.test(code), 'the licences come too');
  }
});

t.test('git, annotate, highlighting and PDF', needs('git', 'vim', 'pdftotext'), async (t) => {
  const repository = new GitRepository();
  repository.commit('First', { file: 'one\ntwo\n' });
  repository.write({ file: 'one\nmore\ntwo\n' });
  for (const options of [{ format: 'cjs' }, { format: 'esm', banner: { js: BANNER } }]) {
    const { result, cwd } = runBundled(THE_REST, options, repository.path);
    const stdout = 'First First,new,First Keyword,Keyword,Keyword,Text,Keyword\n';
    t.same(result, { warnings: [], stdout, stderr: '' }, options.format);
    t.match(pdfPages(readFileSync(join(cwd, 'out.pdf'))), [/print "thé";/]);
  }
});
