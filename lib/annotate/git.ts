import { Repository } from '../git/repository.js';
import { addGitFiles } from './git-files.js';
import { GitHistory } from './git-history.js';
import type { CheckedOptions } from './options.js';
import type { Place } from './place.js';
import { Tracing } from './tracing.js';

/** Traces the files at or under a place in a git repository. */
export async function traceGit(
  { folder, rest }: Place,
  { revision, encoding, signal, onProgress }: CheckedOptions,
): Promise<Tracing> {
  const repository = await Repository.open(folder, revision, { encoding, signal });
  const scope = (repository.prefix + rest).replace(/\/$/, '');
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
