import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { long } from '../../helpers/long.js';
import { ansiText, codeOfPage, htmlText, pdfPages, xmlText } from '../../helpers/markup.js';
import {
  childEnv,
  needs,
  parseNdjson,
  programPath,
  revstream,
  ROOT,
  runNode,
  scratch,
} from '../../helpers/tools.js';

const SOURCE = 'my $x = "<é>"; # def\n';
const cwd = scratch();
writeFileSync(join(cwd, 'a.pl'), SOURCE);
writeFileSync(join(cwd, 'a.bin'), Buffer.of(1, 2, 0, 0, 3));
const run = (args, options) => revstream(['highlight', ...args], { cwd, ...options });

t.test('each format', async (t) => {
  const { stdout } = run([], { input: SOURCE });
  t.match(stdout, '\x1b[35mmy');
  t.equal(ansiText(stdout), SOURCE);
  t.equal(run(['a.pl'], { env: { NO_COLOR: '1' } }).stdout, SOURCE);
  const page = run(['a.pl', '--format', 'html', '--line-numbers']).stdout;
  t.match(page, /^<!DOCTYPE html>.*<title>a\.pl<.*id="L1"/s);
  t.equal(htmlText(codeOfPage(page)), SOURCE);
  t.equal(htmlText(run(['a.pl', '-f', 'html', '--fragment']).stdout), SOURCE);
  t.equal(xmlText(run(['a.pl', '-f', 'xml']).stdout), SOURCE);
  const [line] = parseNdjson(run(['-', '-f', 'ndjson', '-l', 'python'], { input: 'def' }).stdout);
  t.match(line, { type: 'line', number: 1, tokens: [{ kind: 'Keyword', text: 'def' }], eol: '' });
});

t.test('PDF, to a file', needs('pdftotext'), async (t) => {
  t.equal(run(['a.pl', '-f', 'pdf', '-o', 'a.pdf', '--title', 'T']).status, 0);
  t.same(pdfPages(readFileSync(join(cwd, 'a.pdf'))), [`T Page 1\n${SOURCE.trim()}`]);
});

long.test('PDF needs no package beside this one', async (t) => {
  const install = scratch();
  for (const name of ['dist', 'package.json'])
    cpSync(join(ROOT, name), join(install, name), { recursive: true });
  mkdirSync(join(install, 'node_modules'));
  symlinkSync(join(ROOT, 'node_modules/commander'), join(install, 'node_modules/commander'));
  const program = join(install, 'dist/lib/cli/revstream.cjs');
  const result = runNode([program, 'highlight', '-f', 'pdf', 'a.pl'], {
    cwd,
    env: { NODE_PATH: '' },
  });
  t.match(result, { status: 0, stdout: /^%PDF-/ });
});

t.test('failures', async (t) => {
  const cases = [
    [['a.bin', '-o', 'out'], 1, /a\.bin: this is binary data/],
    [['absent.pl'], 1, /absent\.pl: there is no such file/],
    [['a.pl', '-o', 'no/out'], 1, /no\/out: there is no such file or folder/],
    [['a.pl', '-o', './a.pl'], 2, /would replace the input/],
    [['a.pl', '-l', 'zork'], 2, /the language "zork" is unknown/],
    [['a.pl', '-e', 'vim'], 1, /vim was not found/],
  ];
  for (const [args, status, stderr] of cases) {
    t.match(run(args, { env: { PATH: cwd } }), { status, stderr, stdout: /^$/ }, args.join(' '));
  }
  t.notOk(existsSync(join(cwd, 'out')));
  const input = `${'x'.repeat(30)}\n1;\n`;
  t.match(run(['--max-line-length', '9', '--on-error', 'emit'], { input }), {
    status: 1,
    stdout: /line 1: the line is longer.*\n.*1.*;/,
    stderr: /1 problem in standard input/,
  });
});

t.test('a pipe is highlighted as it flows', async (t) => {
  const child = spawn(process.execPath, [programPath('revstream'), 'highlight'], {
    env: childEnv(),
  });
  child.stdin.write(SOURCE);
  t.equal(ansiText(`${await once(child.stdout, 'data')}`), SOURCE);
  child.stdin.end();
  await once(child, 'close');
});

t.test('a closed pipe ends the output quietly, and the help too', async (t) => {
  for (const argument of ['a.pl', '--help']) {
    const args = [programPath('revstream'), 'highlight', argument];
    const child = spawn(process.execPath, args, { cwd, env: childEnv() });
    child.stdout.destroy();
    t.same(await Promise.all([text(child.stderr), once(child, 'exit')]), ['', [0, null]]);
  }
});

for (const engine of ['vim', 'enscript']) {
  long.test(`a signal leaves no folder of ${engine}'s behind`, needs(engine), async (t) => {
    writeFileSync(join(cwd, 'long.c'), 'int a;\n'.repeat(100_000));
    for (const signal of ['SIGINT', 'SIGTERM']) {
      const TMPDIR = scratch();
      const args = [programPath('revstream'), 'highlight', '-e', engine, 'long.c'];
      const child = spawn(process.execPath, args, { cwd, env: childEnv({ TMPDIR }) });
      while (readdirSync(TMPDIR).length === 0) await sleep(1);
      child.kill(signal);
      t.same(await once(child, 'exit'), [null, signal]);
      t.same(readdirSync(TMPDIR), []);
    }
  });
}

long.test('input much larger than the heap', async (t) => {
  const input = `${SOURCE}# ${'comment '.repeat(30)}\n`.repeat(200_000);
  const args = ['--max-old-space-size=24', programPath('revstream'), 'highlight', '-f', 'html'];
  t.equal(runNode(args, { input, stdio: ['pipe', 'ignore', 'pipe'] }).status, 0);
});
