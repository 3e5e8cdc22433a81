// Usage: npm run bench -- [--only ROW,...] [--runs N] [--keep FOLDER] [GIT_REPOSITORY]
// Each file in rows/ describes one comparison. Both sides run as whole processes, in turn.
import { mkdirSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { needs, scratch } from '../helpers/tools.js';
import { measure } from './measure.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    runs: { type: 'string', default: '3' },
    keep: { type: 'string' },
  },
});

const folder = values.keep ? resolve(values.keep) : scratch();
mkdirSync(folder, { recursive: true });
const context = { folder, repository: positionals[0] && resolve(positionals[0]) };

const best = (results) => results.reduce((a, b) => (b.seconds < a.seconds ? b : a));
const describe = (results) => {
  const peak = Math.max(...results.map(({ peakMb }) => peakMb ?? 0));
  return `${best(results).seconds.toFixed(3)} s${peak ? `, ${peak.toFixed(0)} MB` : ''}`;
};

async function compare(row) {
  const { input, ours, peer, sameAnswer } = await row.prepare(context);
  const results = { ours: [], peer: [] };
  for (let run = 0; run < Number(values.runs) * (row.repeat ?? 1); run++) {
    results.ours.push(measure(ours, resolve(folder, 'ours.out')));
    results.peer.push(measure(peer, resolve(folder, 'peer.out')));
  }
  if (!(await sameAnswer(resolve(folder, 'ours.out'), resolve(folder, 'peer.out')))) {
    throw new Error(`${row.work}: the two sides gave different answers`);
  }
  const ratio = best(results.peer).seconds / best(results.ours).seconds;
  const speed = `${ratio.toFixed(2)}x${ratio < row.target ? ' (missed)' : ''}`;
  const sides = [describe(results.ours), row.against, describe(results.peer)];
  return [row.work, input, ...sides, speed, `${row.target}x`];
}

const rowsFolder = new URL('rows/', import.meta.url);
const known = readdirSync(rowsFolder).map((file) => file.replace(/\.js$/, ''));
const names = values.only?.split(',') ?? known;
if (names.some((name) => !known.includes(name)))
  throw new Error(`The rows are ${known.join(', ')}`);

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}\n`);
const headings = ['Work', 'Input', 'revstream', 'Against', 'Peer', 'Speed', 'Target'];
printRow(headings);
printRow(headings.map(() => '---'));
for (const name of names) {
  const { default: row } = await import(new URL(`${name}.js`, rowsFolder));
  const { skip } = needs(...(row.needs ?? []));
  printRow(skip ? [row.work, skip] : await compare(row));
}
