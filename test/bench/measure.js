import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { childEnv, findTool } from '../helpers/tools.js';

const GNU_TIME = process.platform === 'linux' ? findTool('time') : undefined;

/**
 * Runs `{ command: [program, ...arguments], cwd, env }` with its output going to a file.
 * `share` is the part of the work that a sample stands for.
 * Gives the wall time and, where GNU time is installed, the peak resident memory.
 */
export function measure({ command, cwd, env, share = 1 }, outputPath) {
  const memoryPath = `${outputPath}.memory`;
  const [program, ...args] = GNU_TIME ? [GNU_TIME, '-f%M', '-o', memoryPath, ...command] : command;
  const output = openSync(outputPath, 'w');
  const started = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd,
    // Extra certificates can triple Node's start-up, which would flatter the short rows.
    env: childEnv({ NODE_EXTRA_CA_CERTS: undefined, ...env }),
    stdio: ['ignore', output, 'pipe'],
  });
  const seconds = (performance.now() - started) / 1000 / share;
  closeSync(output);
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  return { seconds, peakMb: GNU_TIME && Number(readFileSync(memoryPath, 'utf8')) / 1024 };
}
