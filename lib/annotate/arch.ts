import { RevstreamError } from '../../streams/core/error.js';
import { isFullRevision, isLevel, parseArchName } from '../../streams/tla/names.js';
import { treeRevision, treeVersion } from '../arch/tree-logs.js';
import { addArchFiles, addUntraceableFiles, withCommittedTree } from './arch-files.js';
import { ArchHistory, type ArchHistoryOptions } from './arch-history.js';
import { archiveOf, ArchStores } from './arch-stores.js';
import { Tracing } from './tracing.js';

export interface ArchTraceOptions extends ArchHistoryOptions {
  /** Called once the files are known, before their history is read. */
  onFiles?: ((tracing: Tracing) => void) | undefined;
}

/** Traces the files at or under `scope` in the Arch tree at `root`. */
export async function traceArch(
  root: string,
  scope: string,
  options: ArchTraceOptions,
): Promise<Tracing> {
  const { encoding, signal, archives = [], revision: chosen } = options;
  const tracing = new Tracing(encoding);
  const stores = await ArchStores.open(archives, { encoding, signal });
  const revision = chosen === undefined ? treeRevision(root) : fullRevision(root, chosen);
  if (revision === undefined) {
    addArchFiles(tracing, scope, root);
  } else {
    tracing.cutCause = await withCommittedTree(root, revision, stores, (committed) =>
      addArchFiles(tracing, scope, chosen === undefined ? root : committed, committed),
    );
  }
  if (tracing.cutCause !== undefined) {
    if (chosen !== undefined) throw new RevstreamError('NOT_FOUND', tracing.cutCause);
    addUntraceableFiles(tracing, scope, root);
  }
  options.onFiles?.(tracing);
  if (revision !== undefined) await new ArchHistory(tracing, root, stores, options).trace(revision);
  return tracing;
}

/** A name may leave out the tree's archive, or its whole version. */
function fullRevision(root: string, name: string): string {
  if (isFullRevision(name)) return name;
  if (isLevel(name)) return `${treeVersion(root)}--${name}`;
  parseArchName(name, 'revision');
  return `${archiveOf(treeVersion(root))}/${name}`;
}
