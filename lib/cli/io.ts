// The commands' input and output. Plain descriptors start sooner than streams, and a short write
// to a full disk, which process.stdout overlooks, is seen.
import { closeSync, fstatSync, openSync, read, readSync, writeSync } from 'node:fs';
import { escapeC1 } from '../../streams/core/error.js';
import { SLICE_SIZE } from '../../streams/core/input/byte-feeder.js';
import { fileError } from '../system/files.js';

export const STDIN = 0;
const STDOUT = 1;
const RETRY_MS = 1;

/** Thrown when the reader of the output has gone, to end the program quietly. */
export class OutputClosed extends Error {}

export function isStandardInput(path: string | undefined): path is undefined | '-' {
  return path === undefined || path === '-';
}

/** The name of an input in messages. */
export function inputName(path: string | undefined): string {
  return isStandardInput(path) ? 'standard input' : path;
}

/** The bytes of a file or of standard input. Each chunk is valid until the next is asked for. */
export async function* readInput(path: string | undefined): AsyncGenerator<Buffer> {
  let descriptor = STDIN;
  try {
    if (!isStandardInput(path)) descriptor = openSync(path, 'r');
    const isFile = fstatSync(descriptor).isFile();
    const buffer = Buffer.allocUnsafe(SLICE_SIZE);
    for (;;) {
      const length = isFile ? readSync(descriptor, buffer) : await readPipe(descriptor, buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } catch (error) {
    throw fileError(error, inputName(path));
  } finally {
    if (descriptor !== STDIN) closeSync(descriptor);
  }
}

function readPipe(descriptor: number, buffer: Buffer): Promise<number> {
  return new Promise((resolve, reject) => {
    const attempt = (): void =>
      read(descriptor, buffer, 0, buffer.length, null, (error, length) => {
        if (error?.code === 'EAGAIN') setTimeout(attempt, RETRY_MS);
        else if (error && error.code !== 'EOF') reject(error);
        else resolve(error ? 0 : length);
      });
    attempt();
  });
}

let isTerminal: boolean | undefined;

/** Formats that carry text unchanged carry its C1 controls too. Those are `\u009b` on a terminal. */
function shown(data: string | Uint8Array): Uint8Array {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  // The first test spares a pipe or a file the loading of node:tty.
  isTerminal ??=
    fstatSync(STDOUT).isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(STDOUT);
  if (!isTerminal) return bytes;
  // By its UTF-8, since the bytes around it may be in any encoding.
  const raw = Buffer.from(bytes).toString('latin1');
  return Buffer.from(
    raw.replace(/\xc2([\x80-\x9f])/g, (_, control: string) => escapeC1(control)),
    'latin1',
  );
}

/** Writes all of `data` to standard output, waiting for a slow reader. */
export async function print(data: string | Uint8Array): Promise<void> {
  const bytes = shown(data);
  if (process.platform === 'win32' && isTerminal) {
    // Only the stream knows how to give Unicode to a Windows console.
    process.stdout.write(bytes);
    return;
  }
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(STDOUT, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE' || code === 'ECONNRESET') throw new OutputClosed();
      if (code !== 'EAGAIN') throw fileError(error, 'standard output');
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

/** Whether output that is coloured by default may be: `NO_COLOR` forbids it. */
export function isColourAllowed(): boolean {
  return !process.env.NO_COLOR;
}
