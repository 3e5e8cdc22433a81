// The one place where tla is started.
import { isAbsolute } from 'node:path';
import { Readable } from 'node:stream';
import { runTool, streamTool, type Tool, type ToolOptions } from './tool.js';

const INSTALL_HINT =
  'this needs GNU Arch. Install it (on Debian or Ubuntu: apt-get install tla), ' +
  'or name the program in ARCH_BACKEND';

function tla(): Tool {
  const backend = process.env.ARCH_BACKEND;
  if (!backend) return { command: 'tla', installHint: INSTALL_HINT };
  return { command: backend, installHint: `ARCH_BACKEND names it, and ${INSTALL_HINT}` };
}

/** A path as an argument that tla cannot take for an option. tla has no working `--`. */
export function pathArgument(path: string): string {
  return isAbsolute(path) || !path.startsWith('-') ? path : `./${path}`;
}

/** tla's output as it comes. Leaving the loop ends tla; a failure throws with its stderr. */
export function streamTla(args: readonly string[], options?: ToolOptions): AsyncGenerator<Buffer> {
  return streamTool(tla(), args, options);
}

/** tla's whole output. */
export function runTla(args: readonly string[], options?: ToolOptions): Promise<Buffer> {
  return runTool(tla(), args, options);
}

/** The non-empty lines of a listing of names. Output that holds users' text needs a real parser. */
export async function listWithTla(
  args: readonly string[],
  options?: ToolOptions,
): Promise<string[]> {
  const { default: split } = await import('split2');
  const { pipeline } = await import('node:stream/promises');
  const names: string[] = [];
  await pipeline(
    Readable.from(streamTla(args, options)),
    split(),
    async (lines: AsyncIterable<string>) => {
      for await (const line of lines) if (line !== '') names.push(line);
    },
  );
  return names;
}
