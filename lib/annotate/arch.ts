import { RevstreamError } from '../../streams/core/error.js';
import { archiveOf, isFullRevision, isLevel, parseArchName } from '../../streams/tla/names.js';
import { findCommittedTree, withFolderOf, withoutPatchLogs } from '../arch/committed-tree.js';
import { ArchStores } from '../arch/stores.js';
import { treeRevision, treeVersion } from '../arch/tree-logs.js';
import { addArchFiles, addUntraceableFiles } from './arch-files.js';
import { ArchHistory, type HistoryHooks } from './arch-history.js';
import { KeptPatches } from './kept-patches.js';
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
  const { revision: chosen } = options;
  const tracing = new Tracing(options.encoding);
  const stores = new ArchStores(options);
  const revision = chosen === undefined ? treeRevision(root) : fullRevision(root, chosen);
  if (revision === undefined) {
    addArchFiles(tracing, scope, root);
    return { tracing, traceHistory: () => Promise.resolve() };
  }

  const kept = new KeptPatches();
  const tree = await findCommittedTree(root, revision, stores, kept.keep.bind(kept)).catch(
    (error: unknown) => {
      const isAbsent = error instanceof RevstreamError && error.code === 'NOT_FOUND';
      if (!isAbsent || chosen !== undefined) throw error;
      tracing.cutCause = error.reason;
    },
  );
  if (tree) {
    await withFolderOf(withoutPatchLogs(tree), (committed) =>
      addArchFiles(tracing, scope, chosen === undefined ? root : committed, committed),
    );
  } else {
    addUntraceableFiles(tracing, scope, root);
  }
  const traceHistory = (hooks?: HistoryHooks): Promise<void> =>
    new ArchHistory(tracing, root, stores, kept, { ...options, ...hooks }).trace(revision);
  return { tracing, traceHistory };
}

/** A name may leave out the tree's archive, or its whole version. */
function fullRevision(root: string, name: string): string {
  if (isFullRevision(name)) return name;
  if (isLevel(name)) return `${treeVersion(root)}--${name}`;
  parseArchName(name, 'revision');
  return `${archiveOf(treeVersion(root))}/${name}`;
}
