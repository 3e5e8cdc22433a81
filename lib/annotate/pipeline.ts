import { checkEncoding } from '../../streams/core/encoding.js';
import { RevstreamError } from '../../streams/core/error.js';
import { eventSource, type Source } from '../../streams/core/source.js';
import type { AnnotateEvent } from '../../streams/history/events.js';
import { checkArchives, checkSystem, findTree } from '../arch/find-tree.js';
import type { AnnotatePathOptions, CheckedOptions } from './options.js';
import type { Tracing } from './tracing.js';

/** Annotates a file, or every file under a folder, of a git repository or an Arch tree. */
export function annotatePath(path = '.', options: AnnotatePathOptions = {}): Source<AnnotateEvent> {
  checkOptions(options);
  return eventSource((signal) => annotationBatches(path, { ...options, signal }), options);
}

/** The same in batches. */
export async function* annotationBatches(
  path: string,
  options: AnnotatePathOptions,
): AsyncGenerator<AnnotateEvent[]> {
  const tracing = await trace(path, checkOptions(options));
  if (tracing.isEmpty) {
    throw new RevstreamError('NOT_FOUND', 'there is no file under version control here', { path });
  }
  yield* tracing.batches();
}

function checkOptions(options: AnnotatePathOptions): CheckedOptions {
  checkSystem(options);
  checkArchives(options.archives);
  return { ...options, encoding: checkEncoding(options.encoding) };
}

/** Only the system in use is loaded, which shortens the start. */
async function trace(path: string, options: CheckedOptions): Promise<Tracing> {
  const { system, root, scope } = findTree(path, { ...options, needsArchive: true });
  if (system === 'git') return (await import('./git.js')).traceGit(root, scope, options);
  const { prepareArch } = await import('./arch.js');
  const { tracing, traceHistory } = await prepareArch(root, scope, options);
  await traceHistory();
  return tracing;
}
