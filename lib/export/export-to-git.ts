// Arch archives as a stream for `git fast-import`. The logs give the whole graph first; then each
// changeset is applied once, to a tree that its parent hands on.
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { checkArgument, checkOptions, type OptionKinds } from '../../streams/core/arguments.js';
import { RevstreamError } from '../../streams/core/error.js';
import { checkEncoding } from '../../streams/core/input/encoding.js';
import type { StageOptions } from '../../streams/core/options.js';
import { REVISIONS_PER_TURN } from '../arch/archive/build-tree.js';
import { ARCHIVE_READ_OPTIONS, type ArchiveReadOptions } from '../arch/archive/folder.js';
import { notifier } from '../arch/archive/notices.js';
import { limitsOf } from '../arch/changeset/members.js';
import { type AuthorMap, Authors, checkAuthors } from './authors.js';
import type { Commit } from './commit.js';
import { FastImportWriter, OPENING } from './fast-import.js';
import { fileChangesOf } from './files.js';
import { addIgnoreFiles } from './gitignore.js';
import { absentSources, type Graph, putInOrder, readGraph } from './graph.js';
import { Losses } from './losses.js';
import { findMerges } from './merges.js';
import { messageOf } from './message.js';
import {
  branchOf,
  mainBranches,
  planRefs,
  refName,
  type Refs,
  releasedBy,
  withAncestors,
} from './refs.js';
import { listRemains } from './salvage/remains.js';
import { dropWhatIsLost } from './salvage/survey.js';
import { chooseVersions, listSources, reading } from './sources.js';
import { Trees } from './trees.js';

export interface ExportSummary {
  commits: number;
  branches: string[];
  tags: string[];
  /** The branch to check out; several if the archives hold projects that share no history. */
  checkout: string[];
  /** With `salvage`, the full names of the revisions that could not be built. */
  lost?: string[];
}

export interface ExportToGitOptions extends ArchiveReadOptions, StageOptions {
  /** Only these archives, categories, branches or versions, with their ancestors. */
  only?: string | readonly string[] | undefined;
  /** From a creator's whole id, address or name to `Name <address>`. */
  authors?: AuthorMap | undefined;
  /** True writes Arch's naming rules as `.gitignore` files. */
  gitignore?: boolean | undefined;
  /** True exports what can be built of a damaged archive, with a notice for each loss. */
  salvage?: boolean | undefined;
  /** Called for each commit, with the count so far. */
  onProgress?: ((commits: number, total: number) => void) | undefined;
  /** Called once the last of the stream has been read. */
  onSummary?: ((summary: ExportSummary) => void) | undefined;
}

const OPTIONS: OptionKinds<ExportToGitOptions> = {
  ...ARCHIVE_READ_OPTIONS,
  only: 'stringOrStrings',
  authors: 'object',
  gitignore: 'other',
  salvage: 'other',
  onProgress: 'function',
  onSummary: 'function',
};

/** Large enough to hold many versions of a file. */
const CHUNK_SIZE = 1024 * 1024;

/** A stream of bytes for `git fast-import`, with a branch for each version of these archive folders. */
export function exportToGit(
  archives: string | readonly string[],
  options: ExportToGitOptions = {},
): Readable {
  options = checkOptions('exportToGit', options, OPTIONS);
  const paths = [checkArgument('archives', archives, 'stringOrStrings')].flat();
  if (paths.length === 0)
    throw new RevstreamError('BAD_OPTION', 'name at least one archive folder');
  checkEncoding(options.encoding);
  checkAuthors(options.authors ?? {});
  limitsOf(options);
  async function* chunks(): AsyncGenerator<Buffer> {
    yield Buffer.from(OPENING);
    yield* exportChunks(paths, options);
  }
  // An error drops what a stream has read ahead, and git must get the opening to fail too.
  return Readable.from(chunks(), { objectMode: false, highWaterMark: 1, signal: options.signal });
}

/** All that follows `OPENING`. */
export async function* exportChunks(
  archives: readonly string[],
  options: ExportToGitOptions,
): AsyncGenerator<Buffer> {
  const writer = new FastImportWriter();
  const steps = writeExport(writer, archives, options);
  for (let count = 1; ; count++) {
    const step = steps.next();
    if (step.done) {
      yield writer.take();
      options.onSummary?.(step.value);
      return;
    }
    if (writer.length >= CHUNK_SIZE) yield writer.take();
    if (count % REVISIONS_PER_TURN === 0) await setImmediate();
    options.signal?.throwIfAborted();
  }
}

/** Yields after each log or changeset that it reads. */
function* writeExport(
  writer: FastImportWriter,
  archives: readonly string[],
  options: ExportToGitOptions,
): Generator<void, ExportSummary> {
  const notify = notifier(options.onNotice);
  const settings = { ...options, onNotice: notify };
  const sources = options.salvage
    ? yield* listRemains(archives, settings)
    : listSources(archives, settings);
  const versions = chooseVersions(sources, [options.only ?? []].flat());
  const graph: Graph = new Map();
  yield* readGraph(graph, sources, versions);
  const lost = options.salvage ? yield* dropWhatIsLost(graph, sources, settings) : [];
  const commits = withAncestors(findMerges(putInOrder(graph)), versions);
  const refs = planRefs(commits, versions, lost);

  const order = commits.map(({ revision }) => revision);
  const trees = new Trees(order, options, notify);
  const losses = new Losses();
  const authors = new Authors(options.authors);
  for (const [index, commit] of commits.entries()) {
    const { id, folder } = commit.revision;
    const { log, change } = reading(id, () => ({
      log: folder.readLog(id),
      change: trees.next(commit.revision),
    }));
    const files = fileChangesOf(change, losses);
    if (options.gitignore) addIgnoreFiles(change, files, losses);
    const words = { signature: authors.signatureOf(log), message: messageOf(commit, log, sources) };
    writer.commit(`refs/heads/${branchOf(commit)}`, commit, words, files);
    if (refs.releases.has(commit)) writer.tag(refName(id), releasedBy(commit), words);
    options.onProgress?.(index + 1, commits.length);
    yield;
  }
  const summary = writeRefs(writer, commits, refs);
  writer.done();
  for (const name of absentSources(order, sources)) losses.add('merge', name);
  [...losses.notices(), ...authors.notices()].forEach(notify);
  return options.salvage ? { ...summary, lost: lost.map(({ id }) => id) } : summary;
}

function writeRefs(writer: FastImportWriter, commits: Commit[], refs: Refs): ExportSummary {
  const tips = new Map(refs.tips.map((tip) => [branchOf(tip), tip]));
  // A version that only lent ancestors gets no branch, which would pass for all of it.
  for (const branch of new Set(commits.map(branchOf))) {
    writer.reset(`refs/heads/${branch}`, tips.get(branch));
  }
  for (const commit of refs.abandoned) {
    // A release has a tag already, and its own commit changes nothing.
    const space = refs.releases.has(commit) ? 'arch' : 'tags';
    writer.reset(`refs/${space}/${refName(commit.revision.id)}`, commit);
  }
  const tagged = new Set([...refs.releases, ...refs.abandoned]);
  return {
    commits: commits.length,
    branches: [...tips.keys()],
    tags: Array.from(tagged, ({ revision }) => refName(revision.id)),
    checkout: mainBranches(refs),
  };
}
