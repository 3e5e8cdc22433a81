import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { programPath, ROOT, runNode, scratch } from '../../helpers/tools.js';
import { plant, treeOf } from '../../helpers/trees.js';

const NAMES = Array.from({ length: 1000 }, (_, index) => `f${index}`);
const REST = 'line\n'.repeat(2000);
const [OLD, NEW] = [`a\n${REST}`, `b\n${REST}`];

/** Sends the signal as the first file is put in place, and gives what the files then hold. */
async function interrupted(signal) {
  const cwd = plant(Object.fromEntries(NAMES.map((name) => [name, OLD])));
  const child = spawn(process.execPath, [programPath('revstream'), 'apply'], {
    cwd,
    stdio: ['pipe', 'ignore', 'inherit'],
  });
  const watcher = watch(cwd, (_, name) => name === NAMES[0] && child.kill(signal));
  child.stdin.end(NAMES.map((name) => `--- ${name}\n+++ ${name}\n@@ -1 +1 @@\n-a\n+b\n`).join(''));
  await once(child, 'exit');
  watcher.close();
  return treeOf(cwd);
}

t.test('after a kill, each file is wholly old or wholly new', async (t) => {
  const tree = await interrupted('SIGKILL');
  t.same(
    NAMES.filter((name) => tree[name] !== OLD && tree[name] !== NEW),
    [],
  );
});

t.test('an interrupt waits for the last file', async (t) => {
  t.same([...new Set(Object.values(await interrupted('SIGINT')))], [NEW]);
});

t.test('in a small heap, huge input finishes or names the limit', async (t) => {
  const folder = plant({ big: `a\n${'x\n'.repeat(3e7)}` });
  const patch = join(scratch(), 'patch');
  const outcome = (diff, call) => {
    writeFileSync(patch, diff);
    const code = `import * as r from 'revstream'; import fs from 'node:fs';
      const [folder, diff] = [process.argv[1], fs.createReadStream(process.argv[2])];
      await (${call}).then(() => console.log('done'), (e) => console.log(e.code, e.message));`;
    const flags = ['--max-old-space-size=256', '--input-type=module', '-e', code];
    return runNode([...flags, folder, patch], { cwd: ROOT }).stdout;
  };
  const added = (header) => `--- /dev/null\n+++ b/n\n${header}\n${'+pear,quince\n'.repeat(4e6)}`;
  const huge = added('@@ -0,0 +1,4000000 @@');
  const heap = /^LIMIT_EXCEEDED .*max-old-space-size/;
  t.match(outcome(huge, 'diff.pipe(r.parseDiff()).pipe(r.groupFiles()).toArray()'), heap);
  t.match(outcome(huge, 'r.applyDiff(folder, diff)'), heap);
  const lenient = 'r.applyDiff(folder, diff, { lenient: true })';
  t.match(outcome(added('@@'), lenient), /^LIMIT_EXCEEDED .*16 MiB/);
  const many = Array.from(
    { length: 5e5 },
    (_, n) => `--- /dev/null\n+++ b/${n}\n@@ -0,0 +1 @@\n+a\n`,
  );
  t.match(outcome(many.join(''), 'r.applyDiff(folder, diff)'), heap);
  t.equal(outcome('--- big\n+++ big\n@@\n-a\n+b\n x\n', lenient), 'done\n');
  t.equal(readFileSync(join(folder, 'big')).toString('latin1', 0, 4), 'b\nx\n');
});
