import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { historyOf, megabytesOf, program, sameBytes } from './git-log-input.js';

const COPIES = 25;

function save(context, name, format) {
  const cwd = historyOf(context);
  const path = join(context.folder, `${name}-numstat-${basename(cwd)}`);
  if (existsSync(path)) return path;
  const flags = [
    '--numstat',
    '--no-use-mailmap',
    '--no-expand-tabs',
    '-n',
    '4000',
    `--format=${format}`,
  ];
  const once = execFileSync('git', ['log', ...flags], { cwd, maxBuffer: 1 << 30 });
  for (let copy = 0; copy < COPIES; copy++) {
    appendFileSync(`${path}.new`, format === 'medium' ? `${once}\n` : once);
  }
  renameSync(`${path}.new`, path);
  return path;
}

/** A format against git's default one, on the same commits. */
export const customLogRow = (name, format) => ({
  work: `\`parseGitLog({ pretty })\` on \`git log --numstat\` with ${name}`,
  against: 'the same commits in the default format',
  target: 0.8,
  prepare(context) {
    const path = save(context, name, format);
    return {
      input: megabytesOf(path),
      ours: program('read-paths', path, format),
      peer: program('read-paths', save(context, 'default', 'medium')),
      sameAnswer: sameBytes,
    };
  },
});
