import { checkOptions, type OptionKinds, STAGE_OPTIONS } from '../../streams/core/arguments.js';
import { RevstreamError } from '../../streams/core/error.js';
import { checkEncoding } from '../../streams/core/input/encoding.js';
import { eventSource, type Source } from '../../streams/core/node/source.js';
import type { AnnotateEvent } from '../../streams/history/events.js';
import { checkRequest, findRepository, type SystemOptions } from '../repository/find.js';
import type { AnnotateOptions } from '../repository/repository.js';
import { checkPath } from '../system/files.js';

export interface AnnotatePathOptions extends AnnotateOptions, SystemOptions {}

const OPTIONS: OptionKinds<AnnotatePathOptions> = {
  ...STAGE_OPTIONS,
  revision: 'string',
  encoding: 'other',
  onProgress: 'function',
  archives: 'strings',
  noContinuation: 'other',
  oneVersion: 'other',
  firstParent: 'other',
  ignoreWhitespace: 'other',
  ignoreRev: 'stringOrStrings',
  ignoreRevsFile: 'stringOrStrings',
  noMailmap: 'other',
  mailmap: 'other',
  system: 'other',
};

/** Annotates a file, or every file under a folder, of a git repository or an Arch tree. */
export function annotatePath(path = '.', options: AnnotatePathOptions = {}): Source<AnnotateEvent> {
  path = checkPath('the path', path);
  options = checkOptions('annotatePath', options, OPTIONS);
  checkRequest(options);
  checkEncoding(options.encoding);
  return eventSource((signal) => annotationBatches(path, { ...options, signal }), options);
}

/** The same in batches. */
export async function* annotationBatches(
  path: string,
  options: AnnotatePathOptions,
): AsyncGenerator<AnnotateEvent[]> {
  const encoding = checkEncoding(options.encoding);
  const repository = await findRepository(path, 'annotate', options);
  const files = await repository.annotate({ ...options, encoding });
  if (files.isEmpty) {
    throw new RevstreamError('NOT_FOUND', 'there is no file under version control here', { path });
  }
  yield* files.batches();
}
