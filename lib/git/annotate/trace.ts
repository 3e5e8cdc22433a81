import type { StageOptions } from '../../../streams/core/options.js';
import { AnnotatedFiles } from '../../../streams/history/annotated-files.js';
import type { TreePath } from '../../system/place.js';
import { Snapshot } from '../snapshot.js';
import { addGitFiles } from './files.js';
import { GitHistory } from './walk.js';

interface GitAnnotateOptions extends StageOptions {
  revision?: string | undefined;
  encoding: string;
  onProgress?: ((revisions: number) => void) | undefined;
}

/** Traces the files at or under `scope` in the git repository at `root`. */
export async function annotateGit(
  { root, scope }: TreePath,
  { revision, encoding, signal, onProgress }: GitAnnotateOptions,
): Promise<AnnotatedFiles> {
  const snapshot = await Snapshot.open(root, revision, { encoding, signal });
  const annotated = new AnnotatedFiles(encoding);
  await addGitFiles(annotated, snapshot, scope, snapshot.hasWorkingTree && revision === undefined);
  await new GitHistory(annotated, snapshot, onProgress).trace(scope);
  return annotated;
}
