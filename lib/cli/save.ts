import { statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { RevstreamError } from '../../streams/core/error.js';
import { fileError } from '../system/files.js';
import { isStandardInput, print } from './io.js';

/**
 * Writes output to a file, or to standard output. The file is opened only once there is
 * output, so input that is refused leaves it as it was.
 */
export async function save(
  batches: AsyncIterable<Buffer[]>,
  { input, output }: { input: string | undefined; output: string | undefined },
): Promise<void> {
  if (isStandardInput(output)) {
    for await (const batch of batches) for (const bytes of batch) await print(bytes);
    return;
  }
  let file: FileHandle | undefined;
  try {
    if (!isStandardInput(input) && isSameFile(input, output)) {
      throw new RevstreamError('BAD_OPTION', 'the output would replace the input', {
        path: output,
      });
    }
    for await (const batch of batches) {
      file ??= await open(output, 'w');
      await file.writeFile(Buffer.concat(batch));
    }
    file ??= await open(output, 'w');
  } catch (error) {
    throw fileError(error, output);
  } finally {
    await file?.close();
  }
}

function isSameFile(...paths: [string, string]): boolean {
  const [one, other] = paths.map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return one?.isFile() === true && one.dev === other?.dev && one.ino === other.ino;
}
