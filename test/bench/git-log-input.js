// The diffs and logs that the parsing rows read.
import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from '../helpers/tools.js';

const LEAST_BYTES = 200e6;
const MADE_COMMITS = 4000;

export const GIT_LOG = [
  'git',
  'log',
  '-p',
  '--no-merges',
  '--no-color',
  '--no-ext-diff',
  '-n',
  '20000',
];

export const program = (name, ...args) => ({
  command: [process.execPath, join(ROOT, 'test/bench/programs', `${name}.js`), ...args],
});

export const sameBytes = (one, other) => readFileSync(one).equals(readFileSync(other));

/** The given repository, or one whose seeded edits are made of the linter's own source lines. */
export function historyOf({ folder, repository }) {
  if (repository) return repository;
  const path = join(folder, 'edited-history');
  if (existsSync(path)) return path;
  const rules = join(ROOT, 'node_modules/eslint/lib/rules');
  const corpus = readdirSync(rules)
    .filter((name) => name.endsWith('.js'))
    .flatMap((name) => readFileSync(join(rules, name), 'utf8').split('\n'));
  let seed = 1;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const someLines = (count, from = random(corpus.length - count)) =>
    corpus.slice(from, from + count);
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const files = Array.from({ length: 300 }, () => someLines(500));
  const script = [];
  for (let commit = 0; commit < MADE_COMMITS; commit++) {
    const person = `Author ${random(20)} <author@example.org> ${1.6e9 + commit * 3600} +0100`;
    script.push(
      `commit refs/heads/main\ncommitter ${person}\n${data(`Edit ${commit}\n\n${someLines(12).join('\n')}`)}`,
    );
    for (const number of new Set([random(300), random(300), random(300)])) {
      const lines = files[number];
      for (let edits = 1 + random(7); edits > 0; edits--) {
        lines.splice(random(lines.length + 1), random(20), ...someLines(random(20)));
      }
      script.push(`M 644 inline src/part${number}.js\n${data(`${lines.join('\n')}\n`)}`);
    }
  }
  execFileSync('git', ['init', '-q', '--bare', `${path}.new`]);
  execFileSync('git', ['symbolic-ref', 'HEAD', 'refs/heads/main'], { cwd: `${path}.new` });
  execFileSync('git', ['fast-import', '--quiet'], { cwd: `${path}.new`, input: script.join('') });
  renameSync(`${path}.new`, path);
  return path;
}

/** The history's log, or its diffs alone, written `copies` times over. */
function save(context, kind, copies) {
  const path = join(context.folder, `${kind}-${basename(historyOf(context))}-${copies}`);
  if (existsSync(path)) return path;
  if (copies === 1) {
    const output = openSync(`${path}.new`, 'w');
    const args = [...GIT_LOG.slice(1), kind === 'diff' ? '--format=' : '--format=medium'];
    execFileSync('git', args, { cwd: historyOf(context), stdio: ['ignore', output, 'inherit'] });
    closeSync(output);
  } else {
    const once = readFileSync(save(context, kind, 1));
    for (let copy = 0; copy < copies; copy++) appendFileSync(`${path}.new`, once);
  }
  renameSync(`${path}.new`, path);
  return path;
}

export const savedOnce = (context, kind) => save(context, kind, 1);

/** The same, repeated until the diffs fill 200 MB. */
export function savedLarge(context, kind) {
  return save(context, kind, Math.ceil(LEAST_BYTES / statSync(savedOnce(context, 'diff')).size));
}

export const megabytesOf = (path) => `${Math.round(statSync(path).size / 1e6)} MB`;
