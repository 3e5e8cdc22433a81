// From a log's events to the rows that were asked for.
import { fileChoiceOf } from '../../streams/core/file-choice.js';
import { runBatches } from '../../streams/core/run.js';
import { FileChangeMaker, type FileChangesInput } from '../../streams/history/file-changes.js';
import type { TableOptions } from '../../streams/log/checkpoint.js';
import type { Rows } from '../../streams/render/data/csv-writer.js';
import type { SavedLogOptions } from './saved-log.js';

export type Batches = AsyncIterable<FileChangesInput[]>;

interface RowOptions extends SavedLogOptions, TableOptions {
  rows?: Rows | undefined;
}

/** Makes the rows, and leaves out the checkpoints that were not asked for. */
export async function* shape(
  batches: Batches,
  { rows, checkpoints, follow, resume }: RowOptions,
): Batches {
  const hasUnwanted = !checkpoints && (follow || resume);
  for await (const batch of rows === 'files' ? fileRows(batches) : batches) {
    yield hasUnwanted ? batch.filter(({ type }) => type !== 'checkpoint') : batch;
  }
}

/** The rows that are held when the log fails come before its error. */
async function* fileRows(batches: Batches): Batches {
  const failures: unknown[] = [];
  async function* untilFailure(): Batches {
    try {
      yield* batches;
    } catch (error) {
      failures.push(error);
    }
  }
  try {
    yield* runBatches<FileChangesInput, FileChangesInput>(
      (emit) => new FileChangeMaker(emit),
      untilFailure(),
    );
  } catch (error) {
    failures.push(error);
  }
  if (failures.length > 0) throw failures[0];
}

/** A log that was written without diffs or paths would give an empty table in silence. */
export async function* hintingAtFlags(batches: Batches, options: RowOptions): Batches {
  const { rows, counts, start, end, resume } = options;
  const isPart = (fileChoiceOf(options) ?? start ?? end ?? resume) !== undefined;
  let [hasRevisions, hasFiles] = [false, !(rows === 'files' || counts) || isPart];
  for await (const batch of batches) {
    for (const event of hasFiles ? [] : batch) {
      hasRevisions ||= event.type === 'revision';
      hasFiles ||= event.type === 'file' || (event.type === 'revision' && event.paths.length > 0);
    }
    yield batch;
  }
  const message = 'this log names no files: write it with --numstat or -p';
  if (hasRevisions && !hasFiles) yield [{ type: 'notice', code: 'SKIPPED', message }];
}
