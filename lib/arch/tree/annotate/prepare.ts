import { RevstreamError } from '../../../../streams/core/error.js';
import { AnnotatedFiles } from '../../../../streams/history/annotate/annotated-files.js';
import type { NoticeEvent } from '../../../../streams/history/events.js';
import {
  archiveOf,
  isFullRevision,
  isLevel,
  parseArchName,
} from '../../../../streams/tla/names.js';
import type { TreePath } from '../../../system/place.js';
import { notifier } from '../../archive/notices.js';
import { RevisionFinder } from '../../archive/revision-finder.js';
import { findCommittedTree, withFolderOf, withoutPatchLogs } from '../committed-tree.js';
import { allLogRevisions, treeRevision, treeVersion } from '../logs.js';
import { addArchFiles, addUntraceableFiles } from './files.js';
import { KeptPatches } from './kept-patches.js';
import { ArchHistory, type HistoryHooks, type WalkSettings } from './walk.js';

interface Settings extends WalkSettings {
  revision?: string | undefined;
}

interface PreparedFiles {
  annotated: AnnotatedFiles;
  traceHistory: (hooks?: HistoryHooks) => Promise<void>;
}

export async function annotateArch(
  { root, scope }: TreePath,
  options: Settings,
): Promise<AnnotatedFiles> {
  const annotated = new AnnotatedFiles(options.encoding);
  const onNotice = (notice: NoticeEvent): void => void annotated.skipped.push(notice);
  const { traceHistory } = await prepareArch(root, scope, { ...options, onNotice }, annotated);
  await traceHistory();
  return annotated;
}

/** Finds the files at or under `scope` in the Arch tree at `root`, ready to be traced. */
export async function prepareArch(
  root: string,
  scope: string,
  options: Settings,
  annotated = new AnnotatedFiles(options.encoding),
): Promise<PreparedFiles> {
  const { revision: chosen } = options;
  allLogRevisions(root, notifier(options.onNotice));
  const finder = new RevisionFinder(options);
  const revision = chosen === undefined ? treeRevision(root) : fullRevision(root, chosen);
  if (revision === undefined) {
    addArchFiles(annotated, scope, root);
    return { annotated, traceHistory: () => Promise.resolve() };
  }

  const kept = new KeptPatches();
  const tree = await findCommittedTree(root, revision, finder, kept.keep.bind(kept)).catch(
    (error: unknown) => {
      const isAbsent = error instanceof RevstreamError && error.code === 'NOT_FOUND';
      if (!isAbsent || chosen !== undefined) throw error;
      annotated.cutCause = error.reason;
    },
  );
  if (tree) {
    await withFolderOf(withoutPatchLogs(tree), (committed) =>
      addArchFiles(annotated, scope, chosen === undefined ? root : committed, committed),
    );
  } else {
    addUntraceableFiles(annotated, scope, root);
  }
  const traceHistory = (hooks?: HistoryHooks): Promise<void> =>
    new ArchHistory({ ...options, ...hooks, annotated, root, finder, kept }).trace(revision);
  return { annotated, traceHistory };
}

/** A name may leave out the tree's archive, or its whole version. */
function fullRevision(root: string, name: string): string {
  if (isFullRevision(name)) return name;
  if (isLevel(name)) return `${treeVersion(root)}--${name}`;
  parseArchName(name, 'revision');
  return `${archiveOf(treeVersion(root))}/${name}`;
}
