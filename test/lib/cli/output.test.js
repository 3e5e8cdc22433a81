// What every command's output keeps to, whatever its input holds.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDiffSync, renderHtmlSync, renderXmlSync } from 'revstream';
import t from 'tap';
import { long } from '../../helpers/long.js';
import {
  childEnv,
  needs,
  parseNdjson,
  programPath,
  revstream,
  runNode,
  scratch,
} from '../../helpers/tools.js';

const cwd = scratch();
const adding = (text) => `--- a/f\n+++ b/f\n@@ -0,0 +1 @@\n+${text}\n`;

t.test('a C1 control never reaches a terminal', needs('script'), async (t) => {
  writeFileSync(join(cwd, 'c1'), adding('x\x9b31m'));
  const onTerminal = (args) => {
    const env = childEnv({ NODE: process.execPath, PROGRAM: programPath('revstream') });
    const command = ['-qc', `"$NODE" "$PROGRAM" ${args}`, '/dev/null'];
    return spawnSync('script', command, { cwd, env, encoding: 'utf8' }).stdout;
  };
  for (const args of ['diff c1 -f patch', 'diff c1 -f html', 'highlight c1', 'diff --x\x9b']) {
    const shown = onTerminal(args);
    t.ok(/u\+?009b/i.test(shown) && !shown.includes('\x9b'), args);
  }
  const piped = revstream(['diff', 'c1'], { cwd }).stdout;
  const shown = onTerminal('diff c1');
  t.same([piped.includes('\x9b'), shown.includes('\x9b')], [true, false]);
  t.same(parseNdjson(shown), parseNdjson(piped), 'NDJSON means the same');
  t.throws(() => parseDiffSync('--- a\n+++ b\n@@ -1,2 +1,2 @@\n\x9b\n\n'), /\\u009b/, 'a message');
});

long.test('past a limit, a command refuses before a small heap is full', async (t) => {
  const run = (args, input) =>
    runNode(['--max-old-space-size=64', programPath('revstream'), ...args], { input });
  for (const engine of ['vim', 'enscript']) {
    const program = `import { highlight } from 'revstream';
      highlight('\\n'.repeat(1e6), { engine: '${engine}', maxFileLength: 9e5 })
        .on('error', ({ code }) => console.log(code)).resume();`;
    const args = ['--max-old-space-size=64', '--input-type=module', '-e', program];
    t.equal(runNode(args, { cwd: import.meta.dirname }).stdout, 'LIMIT_EXCEEDED\n', engine);
  }
  t.match(run(['diff', '-f', 'html'], adding('<'.repeat(8e6))), {
    status: 1,
    stderr: /^revstream: .*max-old-space-size/,
  });
  const paths = Array.from({ length: 300 }, (_, n) =>
    adding('x').replaceAll('/f', `/${n}${'<'.repeat(10000)}`),
  );
  const page = run(['diff', '-f', 'html'], paths.join(''));
  t.ok(page.status === 0 && /and \d+ more files/.test(page.stdout), 'long paths cut the index');
});

t.test('a long line is escaped like a short one', async (t) => {
  for (const render of [renderHtmlSync, renderXmlSync]) {
    const output = (text) => render(parseDiffSync(adding(`[${text}]`)));
    const [escaped] = /(?<=\+\[|>\[).*(?=\]<)/.exec(output('<😀'));
    t.ok(output('<😀'.repeat(70000)).includes(`[${escaped.repeat(70000)}]`), render.name);
  }
});
