import { RevstreamError } from '../../../../streams/core/error.js';
import type { AnnotatedFiles } from '../../../../streams/history/annotate/annotated-files.js';
import { skipNotice } from '../../../../streams/history/annotate/notices.js';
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

interface Request extends Settings {
  annotated: AnnotatedFiles;
  forOwners: boolean;
  cache?: string | undefined;
  onNotice: (notice: NoticeEvent) => void;
}

const MERGER_OWNS =
  'in Arch, merged lines belong to whoever merged them; for their writers, use `revstream export` and ask the git repository';

export async function annotateArch({ root }: TreePath, options: Request): Promise<void> {
  const { annotated, forOwners, cache, onNotice } = options;
  if (forOwners) onNotice(skipNotice(MERGER_OWNS));
  if (cache !== undefined) onNotice(skipNotice('no cache is kept for an Arch tree'));
  const traceHistory = await prepareArch(root, annotated, options);
  await traceHistory();
}

/** Adds the selected files of the Arch tree at `root`, and gives the function that traces them. */
export async function prepareArch(
  root: string,
  annotated: AnnotatedFiles,
  options: Settings,
): Promise<(hooks?: HistoryHooks) => Promise<void>> {
  const { revision: chosen } = options;
  allLogRevisions(root, notifier(options.onNotice));
  const finder = new RevisionFinder(options);
  const revision = chosen === undefined ? treeRevision(root) : fullRevision(root, chosen);
  if (revision === undefined) {
    addArchFiles(annotated, root);
    return () => Promise.resolve();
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
      addArchFiles(annotated, chosen === undefined ? root : committed, committed),
    );
  } else {
    addUntraceableFiles(annotated, root);
  }
  return (hooks) =>
    new ArchHistory({ ...options, ...hooks, annotated, root, finder, kept }).trace(revision);
}

/** A name may leave out the tree's archive, or its whole version. */
function fullRevision(root: string, name: string): string {
  if (isFullRevision(name)) return name;
  if (isLevel(name)) return `${treeVersion(root)}--${name}`;
  parseArchName(name, 'revision');
  return `${archiveOf(treeVersion(root))}/${name}`;
}
