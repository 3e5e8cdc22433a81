import { checkEncoding } from '../../streams/core/encoding.js';
import { RevstreamError } from '../../streams/core/error.js';
import { choiceOption } from '../../streams/core/options.js';
import { eventSource, type Source } from '../../streams/core/source.js';
import type { AnnotateEvent } from '../../streams/history/events.js';
import type { AnnotatePathOptions, CheckedOptions } from './options.js';
import { nearestTree, type Place, placeOf, scopeOf } from './place.js';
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
  choiceOption('system', options.system, ['git', 'arch']);
  if (!Array.isArray(options.archives ?? [])) {
    throw new RevstreamError('BAD_OPTION', 'archives must be an array of folders');
  }
  return { ...options, encoding: checkEncoding(options.encoding) };
}

/** Only the system in use is loaded, which shortens the start. */
async function trace(path: string, options: CheckedOptions): Promise<Tracing> {
  const place = placeOf(path);
  if ((await systemAt(place, options)) === 'arch') {
    const [{ prepareArch }, { treeRoot }] = await Promise.all([
      import('./arch.js'),
      import('../arch/tree-logs.js'),
    ]);
    const root = treeRoot(place.folder);
    const { tracing, traceHistory } = await prepareArch(root, scopeOf(place, root), options);
    await traceHistory();
    return tracing;
  }
  const { traceGit } = await import('./git.js');
  try {
    return await traceGit(place, options);
  } catch (error) {
    const isNoTree = error instanceof RevstreamError && error.code === 'NOT_A_TREE';
    if (!isNoTree || options.system) throw error;
    throw new RevstreamError('NOT_A_TREE', 'this is in neither a git repository nor an Arch tree', {
      path,
    });
  }
}

/** A tree that is in both is taken for git's, unless its Arch archive can be had. */
async function systemAt(
  { folder }: Place,
  { system, archives }: AnnotatePathOptions,
): Promise<'git' | 'arch'> {
  if (system) return system;
  if (archives?.length) return 'arch';
  const tree = nearestTree(folder);
  if (!tree?.isArch) return 'git';
  if (!tree.isGit) return 'arch';
  const [{ registeredArchives }, { logVersions }] = await Promise.all([
    import('../arch/params.js'),
    import('../arch/tree-logs.js'),
  ]);
  const versions = logVersions(tree.root);
  const isRegistered = (archive: string): boolean =>
    versions.some((version) => version.startsWith(`${archive}/`));
  return registeredArchives().some(isRegistered) ? 'arch' : 'git';
}
