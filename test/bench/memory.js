// Usage: npm run bench:memory -- [SHARE]      (needs GNU time; a SHARE of 0.1 pipes a tenth)
// Pipes gigabytes through the commands, and reports each one's peak resident memory.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { madeCommit, madeLog } from '../helpers/made-log.js';
import { childEnv, programPath, scratch } from '../helpers/tools.js';

const MOST_MB = 128;
const share = Number(process.argv[2] ?? 1);

function* repeated(block, megabytes, head = () => '') {
  const bytes = Buffer.from(block);
  const count = Math.ceil((megabytes * 1e6) / bytes.length);
  yield head(count);
  for (let index = 0; index < count; index++) yield bytes;
}

const history = (megabytes) =>
  repeated(`${madeLog(0, 200)}\n${madeCommit(200, 3000)}\n`, megabytes);
const customLog = (megabytes) =>
  repeated(`${'a1'.repeat(20)},Ann Lee,Edit a file\n\n3\t1\tsrc/file.js\n`.repeat(1000), megabytes);
const oneHunk = (megabytes) =>
  repeated(
    '+\tconst line = "one of a hunk that never seems to end";\n'.repeat(1000),
    megabytes,
    (count) => madeCommit(0, 0).replace('+1,1 ', `+1,${count * 1000 + 1} `),
  );

/** Perl's own modules, each cut where its code ends. */
function perlSource(megabytes) {
  const library = execFileSync('perl', ['-MConfig', '-e', 'print $Config{privlib}']).toString();
  const modules = readdirSync(library).filter((name) => name.endsWith('.pm'));
  const code = modules.map(
    (name) => readFileSync(join(library, name), 'utf8').split(/^__(?:END|DATA)__/m)[0],
  );
  return repeated(code.join('\n=pod\n\n=cut\n'), megabytes);
}

const CASES = [
  ['diff', 'a history', history, 2000],
  ['diff', 'one hunk', oneHunk, 2000],
  ['diff --format patch', 'one hunk', oneHunk, 2000],
  ['diff --format html', 'one hunk', oneHunk, 2000],
  ['diff', 'a history, read slowly', history, 2000, true],
  ['log', 'a history', history, 2000],
  ['log --pretty %H,%an,%s', 'a custom log', customLog, 500],
  ['log', 'one hunk', oneHunk, 2000],
  ['log', 'one hunk, read slowly', oneHunk, 2000, true],
  ['highlight --format html', 'Perl', perlSource, 500],
  ['highlight', 'Perl, read slowly', perlSource, 500, true],
];

async function peakOf(command, input, isSlow) {
  const report = join(scratch(), 'peak');
  const args = [
    '-f%M',
    '-o',
    report,
    process.execPath,
    programPath('revstream'),
    ...command.split(' '),
  ];
  const child = spawn('time', args, { env: childEnv(), stdio: ['pipe', 'pipe', 'inherit'] });
  async function consume(output) {
    let length = 0;
    for await (const chunk of output) {
      length += chunk.length;
      if (!isSlow || length < 100e6) continue;
      length = 0;
      await sleep(1000);
    }
  }
  const [[status]] = await Promise.all([
    once(child, 'close'),
    pipeline(input, child.stdin),
    consume(child.stdout),
  ]);
  if (status !== 0) throw new Error(`revstream ${command} failed`);
  return Number(readFileSync(report, 'utf8')) / 1024;
}

console.log('| Command | Input | Peak |\n| --- | --- | --- |');
for (const [command, what, make, megabytes, isSlow] of CASES) {
  const peak = await peakOf(command, make(megabytes * share), isSlow);
  if (peak >= MOST_MB) process.exitCode = 1;
  const verdict = `${peak.toFixed(0)} MB${peak >= MOST_MB ? ' (too much)' : ''}`;
  console.log(`| \`revstream ${command}\` | ${megabytes * share} MB: ${what} | ${verdict} |`);
}
