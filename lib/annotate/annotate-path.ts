import { checkOptions, type OptionKinds, STAGE_OPTIONS } from '../../streams/core/arguments.js';
import { checkEncoding } from '../../streams/core/encoding.js';
import { RevstreamError } from '../../streams/core/error.js';
import { eventSource, type Source } from '../../streams/core/source.js';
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
  ignoreRev: 'other',
  ignoreRevsFile: 'other',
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
  for (const name of ['ignoreRev', 'ignoreRevsFile'] as const) {
    if ([options[name] ?? []].flat().every((value) => typeof value === 'string')) continue;
    throw new RevstreamError('BAD_OPTION', `${name} must be a string or an array of strings`);
  }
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
