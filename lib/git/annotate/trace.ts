import type { StageOptions } from '../../../streams/core/options.js';
import { AnnotatedFiles } from '../../../streams/history/annotate/annotated-files.js';
import type { TreePath } from '../../system/place.js';
import { Snapshot } from '../snapshot.js';
import { blameEach, shouldBlame } from './blame.js';
import { credit } from './credit.js';
import { addGitFiles } from './files.js';
import { readRules, type BlameOptions } from './rules.js';

interface GitAnnotateOptions extends StageOptions, BlameOptions {
  revision?: string | undefined;
  encoding: string;
  onProgress?: ((revisions: number) => void) | undefined;
}

/** Traces the files at or under `scope` in the git repository at `root`. */
export async function annotateGit(
  { root, scope }: TreePath,
  options: GitAnnotateOptions,
): Promise<AnnotatedFiles> {
  const { revision, encoding, signal, onProgress, noMailmap, mailmap = !noMailmap } = options;
  const snapshot = await Snapshot.open(root, revision, { encoding, signal });
  const annotated = new AnnotatedFiles(encoding);
  const isWorkingTree = snapshot.hasWorkingTree && revision === undefined;
  const [rules, files] = await Promise.all([
    readRules(snapshot, options),
    addGitFiles(annotated, snapshot, scope, isWorkingTree, options.ignoreWhitespace ?? false),
  ]);
  if (files.length === 0) return annotated;

  let count = 0;
  const onCommit = (): void => onProgress?.(++count);
  let writers: string[];
  if (shouldBlame(files, rules, scope)) {
    writers = await blameEach(snapshot, files, rules, onCommit);
  } else {
    const { walkHistory } = await import('./walk.js');
    writers = await walkHistory(snapshot, files, rules, scope, onCommit);
  }
  await credit(annotated, snapshot, files, writers, mailmap);
  return annotated;
}
