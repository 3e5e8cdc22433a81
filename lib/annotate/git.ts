import { Repository } from '../git/repository.js';
import { addGitFiles } from './git-files.js';
import { GitHistory } from './git-history.js';
import type { CheckedOptions } from './options.js';
import { Tracing } from './tracing.js';

/** Traces the files at or under `scope` in the git repository at `root`. */
export async function traceGit(
  root: string,
  scope: string,
  { revision, encoding, signal, onProgress }: CheckedOptions,
): Promise<Tracing> {
  const repository = await Repository.open(root, revision, { encoding, signal });
  const tracing = new Tracing(encoding);
  await addGitFiles(
    tracing,
    repository,
    scope,
    repository.hasWorkingTree && revision === undefined,
  );
  await new GitHistory(tracing, repository, onProgress).trace(scope);
  return tracing;
}
