import { statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { extname } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import { fileError } from '../system/files.js';
import { isStandardInput, print } from './io.js';
import { type Command, warn } from './program.js';

/** The format that a file's ending promises. */
const FORMAT_OF_ENDING = new Map([
  ['.csv', 'csv'],
  ['.diff', 'patch'],
  ['.htm', 'html'],
  ['.html', 'html'],
  ['.jsonl', 'ndjson'],
  ['.ndjson', 'ndjson'],
  ['.patch', 'patch'],
  ['.pdf', 'pdf'],
  ['.xml', 'xml'],
]);

/** Adds `--output`. A file's ending never picks the format, so one that misleads earns a warning. */
export function addOutputFlag(command: Command): Command {
  command.option('-o, --output <file>', 'write to this file, not to standard output');
  return command.hook('preAction', () => {
    const { output = '', format } = command.opts<{ output?: string; format: string }>();
    const promised = FORMAT_OF_ENDING.get(extname(output).toLowerCase());
    if (command.getOptionValueSource('format') !== 'default') return;
    if (promised === undefined || promised === format) return;
    const choices = command.options.find(({ long }) => long === '--format')?.argChoices;
    const advice = choices?.includes(promised)
      ? `add --format ${promised}`
      : `${command.name()} does not write ${promised}`;
    warn(`${output} is written as ${format}: ${advice}`);
  });
}

/**
 * Writes output to a file, or to standard output. The file is opened only once there is
 * output, so input that is refused leaves it as it was.
 */
export async function save(
  batches: AsyncIterable<(string | Uint8Array)[]> | Iterable<(string | Uint8Array)[]>,
  { input, output }: { input?: string | string[] | undefined; output?: string | undefined },
): Promise<void> {
  if (isStandardInput(output)) {
    for await (const batch of batches) await print(joined(batch));
    return;
  }
  let file: FileHandle | undefined;
  try {
    if ([input].flat().some((path) => !isStandardInput(path) && isSameFile(path, output))) {
      throw new RevstreamError('BAD_OPTION', 'the output would replace the input', {
        path: output,
      });
    }
    for await (const batch of batches) {
      file ??= await open(output, 'w');
      await file.writeFile(joined(batch));
    }
    file ??= await open(output, 'w');
  } catch (error) {
    throw fileError(error, output);
  } finally {
    await file?.close();
  }
}

function joined(batch: (string | Uint8Array)[]): string | Uint8Array {
  if (batch.length === 1) return batch[0] ?? '';
  if (batch.every((part) => typeof part === 'string')) return batch.join('');
  return Buffer.concat(batch.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));
}

function isSameFile(...paths: [string, string]): boolean {
  const [one, other] = paths.map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return one?.isFile() === true && one.dev === other?.dev && one.ino === other.ino;
}
