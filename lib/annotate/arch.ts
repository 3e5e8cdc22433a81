import { RevstreamError } from '../../streams/core/error.js';
import { isFullRevision, isLevel, parseArchName } from '../../streams/tla/names.js';
import { treeRevision, treeVersion } from '../arch/tree-logs.js';
import { addArchFiles, addUntraceableFiles, withRevisionTree } from './arch-files.js';
import { ArchHistory, type HistoryHooks } from './arch-history.js';
import { archiveOf, ArchStores } from './arch-stores.js';
import type { CheckedOptions } from './options.js';
import { Tracing } from './tracing.js';

export interface PreparedTracing {
  tracing: Tracing;
  traceHistory: (hooks?: HistoryHooks) => Promise<void>;
}

/** Finds the files at or under `scope` in the Arch tree at `root`, ready to be traced. */
export async function prepareArch(
  root: string,
  scope: string,
  options: CheckedOptions,
): Promise<PreparedTracing> {
  const { encoding, signal, archives = [], revision: chosen } = options;
  const tracing = new Tracing(encoding);
  const stores = await ArchStores.open(archives, { encoding, signal });
  const revision = chosen === undefined ? treeRevision(root) : fullRevision(root, chosen);
  if (revision === undefined) {
    addArchFiles(tracing, scope, root);
  } else {
    tracing.cutCause = await withRevisionTree(root, revision, stores, (committed) =>
      addArchFiles(tracing, scope, chosen === undefined ? root : committed, committed),
    );
  }
  if (tracing.cutCause !== undefined) {
    if (chosen !== undefined) throw new RevstreamError('NOT_FOUND', tracing.cutCause);
    addUntraceableFiles(tracing, scope, root);
  }
  const traceHistory = async (hooks?: HistoryHooks): Promise<void> => {
    if (revision === undefined) return;
    await new ArchHistory(tracing, root, stores, { ...options, ...hooks }).trace(revision);
  };
  return { tracing, traceHistory };
}

/** A name may leave out the tree's archive, or its whole version. */
function fullRevision(root: string, name: string): string {
  if (isFullRevision(name)) return name;
  if (isLevel(name)) return `${treeVersion(root)}--${name}`;
  parseArchName(name, 'revision');
  return `${archiveOf(treeVersion(root))}/${name}`;
}
