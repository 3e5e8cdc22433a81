import { checkOptions } from '../../streams/core/arguments.js';
import { eventSource, type Source } from '../../streams/core/node/source.js';
import type { AnnotateEvent } from '../../streams/history/events.js';
import {
  ANNOTATE_OPTIONS,
  type AnnotatePathOptions,
  checkPaths,
  tracePaths,
} from './trace-paths.js';

/** Annotates files, and every file under folders, of one git repository or Arch tree. */
export function annotatePath(
  path: string | readonly string[] = '.',
  options: AnnotatePathOptions = {},
): Source<AnnotateEvent> {
  options = checkOptions('annotatePath', options, ANNOTATE_OPTIONS);
  const paths = checkPaths(path, options);
  return eventSource(async function* (signal) {
    yield* (await tracePaths(paths, { ...options, signal })).batches();
  }, options);
}
