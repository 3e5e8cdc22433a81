import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parseDiffSync, parseGitLogSync, toNdjsonSync } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { madeCommit, madeLog } from '../../helpers/made-log.js';
import { ofType } from '../../helpers/streams.js';
import {
  childEnv,
  needs,
  parseNdjson,
  programPath,
  revstream,
  scratch,
} from '../../helpers/tools.js';

const repository = new GitRepository();
const first = repository.commit('First', { 'lib/a.c': 'a\n', 'thé.txt': 'x\n', bin: '\0' });
const second = repository.commit('Second \x1b[2J\n\nWhy.', {
  'lib/a.c': '</pre><script>\x1b[2J\n',
  bin: null,
});
const diff = repository.git('log', '-p', '--format=');
const folder = scratch();
const [diffPath, bigPath] = ['fix.diff', 'big.log'].map((name) => join(folder, name));
writeFileSync(diffPath, diff);
writeFileSync(bigPath, madeLog(0, 3000));

t.test('diff', async (t) => {
  const printed = (format, options) =>
    revstream(['diff', diffPath, '--format', format], options).stdout;
  const ndjson = toNdjsonSync(parseDiffSync(diff));
  t.equal(revstream(['diff', diffPath]).stdout, ndjson);
  t.equal(revstream(['diff'], { input: diff }).stdout, ndjson);
  t.equal(revstream(['diff', '-'], { input: gzipSync(diff) }).stdout, ndjson);
  t.equal(printed('numstat'), repository.git('apply', '--numstat', diffPath).toString());
  t.equal(printed('patch'), diff.toString());
  t.match(printed('html'), /^<!doctype html>.*patch_add/is);
  t.notMatch(printed('html'), '<script>');
  t.match(printed('ansi'), '\x1b[32m</pre><script>^[[');
  t.equal(printed('ansi', { env: { NO_COLOR: '1' } }), diff.toString().replace('\x1b', '^['));
  t.equal(
    revstream(['diff', diffPath, '-f', 'numstat', '--path', 'bin', '--path', 'none']).stdout,
    '-\t-\tbin\n-\t-\tbin\n',
  );
});

t.test('log', async (t) => {
  const saved = repository.git('log', '-p');
  t.equal(revstream(['log'], { input: saved }).stdout, toNdjsonSync(parseGitLogSync(saved)));
  t.equal(
    revstream(['log', '--no-diffs'], { input: saved }).stdout,
    toNdjsonSync(parseGitLogSync(saved, { diffs: false })),
  );
  const text = revstream(['log', '--format', 'text'], { input: saved }).stdout;
  t.equal(
    text.slice(0, text.indexOf(first)),
    `${second}\n  2024-03-05T11:00:00Z  Test Author <author@example.org>\n    Second ^[[2J\n\n    Why.\n  D bin  (binary)\n  M lib/a.c  +1 -1\n`,
  );

  const read = (...flags) => parseNdjson(revstream(['log', repository.path, ...flags]).stdout);
  t.match(read(), {
    length: 2,
    0: { id: second, paths: [{ path: 'bin', status: 'deleted' }] },
    1: { id: first },
  });
  t.equal(ofType(read('--diffs'), 'file').length, 5);
  t.same(
    read('--since-revision', first).map(({ id }) => id),
    [second],
  );
  t.match(revstream(['log', repository.path, '--since-revision', second]), {
    status: 0,
    stdout: /^$/,
  });
});

t.test('bad input is status 1, after the output that came before it', async (t) => {
  const input = madeCommit(0) + madeCommit(1).replace(/\+.*\n$/, '') + madeCommit(2);
  for (const command of ['diff', 'log']) {
    const stopped = revstream([command], { input });
    t.match(stopped, { status: 1, stderr: /^revstream: standard input: line 31: the hunk .*\n$/ });
    t.equal(ofType(parseNdjson(stopped.stdout), 'file-end').length, 1);
    const carried = revstream([command, '--on-error', 'emit'], { input });
    t.match(carried, {
      status: 1,
      stderr: /line 31: .*\nrevstream: 1 problem in standard input\n$/,
    });
    t.match(ofType(parseNdjson(carried.stdout), 'problem'), { length: 1, 0: { line: 31 } });
    t.equal(ofType(parseNdjson(carried.stdout), 'file-end').length, 3);
    t.match(revstream([command, join(folder, 'absent')]), {
      status: 1,
      stderr: /absent: there is no such file/,
    });
    t.match(revstream([command], { input: '\x1b[2Jhello\n' }), {
      status: 1,
      stdout: /^(\{"type":"text".*\n)?$/,
      stderr: /is not a .*\\u001b/,
    });
  }
  t.match(revstream(['diff', folder]), { status: 1, stderr: /a folder/ });
  t.match(revstream(['log', folder]), {
    status: 1,
    stderr: /not in a git repository or an Arch tree/,
  });
  t.match(revstream(['log', repository.path, '--since-revision', 'nope']), {
    status: 1,
    stderr: /no revision nope/,
  });
});

long.test('wrong usage is status 2', async (t) => {
  for (const args of [
    [],
    ['frobnicate'],
    ['diff', '--format', 'yaml'],
    ['diff', diffPath, 'extra'],
    ['diff', diffPath, '--encoding', 'elvish'],
    ['diff', diffPath, '--format', 'patch', '--no-lines'],
    ['log', bigPath, '--start', '-1'],
    ['log', bigPath, '--start', '9', '--end', '1'],
    ['log', bigPath, '--since-revision', 'abc'],
    ['log', bigPath, '--settle', '5'],
    ['log', '--follow'],
    ['log', repository.path, '--timezone', 'Mars'],
    ['log', bigPath, '--output', join(folder, 'job.new'), '--checkpoint', join(folder, 'job')],
    ['log', repository.path, '--follow'],
  ]) {
    t.match(revstream(args), { status: 2, stdout: /^$/, stderr: /\S/ }, args.join(' '));
  }
});

t.test('the output is never the input', async (t) => {
  const path = join(folder, 'own.log');
  writeFileSync(path, madeLog(0, 3));
  const input = openSync(path, 'r');
  t.equal(revstream(['log', '--output', path], { stdio: [input, 'pipe', 'pipe'] }).status, 2);
  closeSync(input);
  t.equal(readFileSync(path, 'utf8'), madeLog(0, 3));
  t.equal(revstream(['log', path, '--output', '-']).stdout, revstream(['log', path]).stdout);
});

t.test('an output pipe that loses its reader is a failed write', needs('sh', 'head'), async (t) => {
  const command = [process.execPath, programPath('revstream'), 'log', bigPath, '-o', '/dev/stdout'];
  const options = { env: childEnv(), encoding: 'utf8' };
  const { stderr } = spawnSync('sh', ['-c', '"$@" | head -c 1', 'sh', ...command], options);
  t.match(stderr, /stdout: broken pipe/);
});

t.test('a job outlives the reader of its messages', async (t) => {
  const output = join(folder, 'unheard');
  const args = ['log', '--on-error', 'emit', '--output', output];
  const child = spawn(process.execPath, [programPath('revstream'), ...args], { env: childEnv() });
  child.stderr.destroy();
  child.stdin.end(madeCommit(0).replace(' first\n', '') + madeLog(1, 3000));
  t.same(await once(child, 'close'), [1, null]);
  t.equal(ofType(parseNdjson(readFileSync(output, 'utf8')), 'revision').length, 3000);
});

t.test('a closed pipe ends the program quietly', async (t) => {
  for (const command of ['diff', 'log']) {
    const child = spawn(process.execPath, [programPath('revstream'), command, bigPath], {
      env: childEnv(),
    });
    const stderr = child.stderr.toArray();
    await once(child.stdout, 'data');
    child.stdout.destroy();
    t.same([await once(child, 'close'), await stderr], [[0, null], []]);
  }
});

long.test(
  'a failed write is an error',
  { skip: !existsSync('/dev/full') && 'needs /dev/full' },
  async (t) => {
    const full = openSync('/dev/full', 'w');
    for (const args of [
      ['--version'],
      ['diff', diffPath],
      ['log', bigPath],
      ['log', bigPath, '--output', '/dev/full'],
    ]) {
      t.match(revstream(args, { stdio: ['ignore', full, 'pipe'] }), {
        status: 1,
        stderr: /^revstream: .*no space left on device\n$/,
      });
    }
    closeSync(full);

    const output = join(folder, 'events');
    const args = ['log', bigPath, '--output', output, '--checkpoint', join(folder, 'job')];
    const limited = [
      '-c',
      'unset NODE_OPTIONS; ulimit -f 1001; trap "" XFSZ; exec "$@"',
      'sh',
      process.execPath,
      programPath('revstream'),
      ...args,
    ];
    t.match(spawnSync('sh', limited, { env: childEnv(), encoding: 'utf8' }), {
      status: 1,
      stderr: /events: file too large/,
    });
    t.equal(revstream(args).status, 0);
    t.ok(
      readFileSync(output, 'utf8') === revstream(['log', bigPath]).stdout,
      'the next run completes the file',
    );
  },
);
