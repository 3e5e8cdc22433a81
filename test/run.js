// Runs each test file in a plain Node process: `node test/run.js [--long] [FILE_OR_FOLDER...]`.
// tap's own runner gives every file loaders for coverage, which take longer than most files' tests.
import { execFile } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  options: { long: { type: 'boolean', default: false } },
  allowPositionals: true,
});

function testsUnder(path) {
  if (statSync(path).isFile()) return [path];
  return readdirSync(path, { recursive: true })
    .filter((name) => name.endsWith('.test.js') && (values.long || !name.endsWith('.long.test.js')))
    .map((name) => join(path, name));
}

const env = { ...process.env, LONG: String(values.long), TAP_TIMEOUT: '900' };
// Reading them doubles the time that Node takes to start.
delete env.NODE_EXTRA_CA_CERTS;

const totals = { pass: 0, fail: 0, skip: 0 };

async function run(file) {
  const start = performance.now();
  const { error, output } = await new Promise((resolve) => {
    execFile(process.execPath, [file], { env, maxBuffer: Infinity }, (error, stdout, stderr) =>
      resolve({ error, output: stdout + stderr }),
    ).stdin.end();
  });
  const closingLine = output.match(/^# \{ total: .*/gm)?.at(-1) ?? '';
  const [pass, fail, skip] = Object.keys(totals).map((kind) =>
    Number(new RegExp(`${kind}: (\\d+)`).exec(closingLine)?.[1] ?? 0),
  );
  const hasFailed = Boolean(error) || fail > 0 || pass + skip === 0;
  totals.pass += pass;
  totals.fail += hasFailed ? Math.max(fail, 1) : 0;
  totals.skip += skip;
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${hasFailed ? 'FAIL' : 'pass'}  ${file} (${pass} passed, ${seconds} s)`);
  if (hasFailed) console.log(output.replace(/^ *(ok \d+|1\.\.\d+).*\n+/gm, ''));
  else
    for (const line of output.match(/(?<=ok \d+ - ).*# SKIP.*/g) ?? [])
      console.log(`      ${line}`);
}

// Large files first, so that no core waits long for the last.
const files = (positionals.length > 0 ? positionals : ['test'])
  .flatMap(testsUnder)
  .sort((one, other) => statSync(other).size - statSync(one).size);
await Promise.all(
  Array.from({ length: availableParallelism() + 1 }, async () => {
    while (files.length > 0) await run(files.shift());
  }),
);
console.log(`\n${totals.pass} passed, ${totals.fail} failed, ${totals.skip} skipped`);
process.exitCode = totals.fail > 0 || totals.pass === 0 ? 1 : 0;
