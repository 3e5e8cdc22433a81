// Annotates the files of a git repository: finds them, traces their lines, and names the commits.
import type { NoticeEvent } from '../../../streams/core/notice.js';
import type { StageOptions } from '../../../streams/core/options.js';
import type { AnnotatedFiles } from '../../../streams/history/annotate/annotated-files.js';
import { ALL_LINES } from '../../../streams/history/annotate/line-spans.js';
import type { TreePath } from '../../system/place.js';
import { Snapshot } from '../snapshot.js';
import { Cache, type CachedRun } from './cache/cache-file.js';
import { credit } from './credit.js';
import { addGitFiles } from './files.js';
import { findWriters } from './find-writers.js';
import { PartialClone } from './partial-clone.js';
import { type BlameOptions, moveFlags, readRules, type Rules } from './rules.js';
import { Writers } from './writers.js';

interface GitAnnotateOptions extends StageOptions, BlameOptions {
  annotated: AnnotatedFiles;
  revision?: string | undefined;
  cache?: string | undefined;
  forOwners: boolean;
  onProgress?: ((revisions: number) => void) | undefined;
  onNotice: (notice: NoticeEvent) => void;
}

interface Prepared {
  rules: Rules;
  cache: Cache | undefined;
  cached: CachedRun | undefined;
}

export async function annotateGit({ root }: TreePath, options: GitAnnotateOptions): Promise<void> {
  const { annotated, revision, signal, onNotice } = options;
  const snapshot = await Snapshot.open(root, revision, { encoding: annotated.encoding, signal });
  const partial = snapshot.isPartial() ? new PartialClone(snapshot, onNotice) : undefined;
  try {
    await annotateSnapshot(snapshot, partial, options);
  } catch (error) {
    throw partial?.explain(error) ?? error;
  }
}

async function annotateSnapshot(
  snapshot: Snapshot,
  partial: PartialClone | undefined,
  options: GitAnnotateOptions,
): Promise<void> {
  const { annotated, onProgress, onNotice, noMailmap, mailmap = !noMailmap } = options;
  const isWorkingTree = snapshot.hasWorkingTree && options.revision === undefined;
  const followsMoves = moveFlags(options).length > 0;
  // A part of each file is of no use to the next run.
  const cachePath = annotated.spans === ALL_LINES ? options.cache : undefined;
  const prepare = async (): Promise<Prepared> => {
    const rules = await readRules(snapshot, {
      ...options,
      isWorkingTree,
      usesRootList: options.forOwners,
    });
    const cache =
      cachePath === undefined ? undefined : await Cache.open(cachePath, snapshot, rules);
    return { rules, cache, cached: await cache?.read() };
  };
  const [{ rules, cache, cached }, files] = await Promise.all([
    prepare(),
    addGitFiles(annotated, snapshot, {
      isWorkingTree,
      ignoreWhitespace: options.ignoreWhitespace ?? false,
      followsMoves,
      partial,
    }),
  ]);
  if (files.length === 0) return;

  let count = 0;
  const onCommit = (): void => onProgress?.(++count);
  const writers = new Writers(files.reduce((sum, { lineCount }) => sum + lineCount, 0));
  const { selection } = annotated;
  const search = { snapshot, rules, writers, onCommit, onNotice, selection, partial };
  await findWriters(search, files, cached);
  cache?.write(files, writers);
  await credit(annotated, snapshot, files, writers, mailmap);
}
