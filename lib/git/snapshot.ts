// Questions to a repository, other than for its log.
import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../streams/core/encoding.js';
import { RevstreamError } from '../../streams/core/error.js';
import { parseBatches } from '../../streams/core/run.js';
import type { DiffEvent } from '../../streams/diff/events.js';
import { openDiffParser } from '../../streams/diff/parser.js';
import { openBlobReader } from './blob-reader.js';
import { checkRevision, gitLogBatches, type ReadGitLogOptions } from './log.js';
import { DIFF_FLAGS, runGit, streamGit } from './run.js';

export interface Blob {
  path: string;
  hash: string;
}

interface Settings {
  encoding: string;
  signal: AbortSignal | undefined;
}

/** A minified file or a data file can be one very long line. */
const MAX_LINE_LENGTH = 256 * 1024 * 1024;

/** A repository at one commit. All paths are relative to its root. */
export class Snapshot {
  /** The top of the working tree, or a bare repository. */
  readonly root: string;
  readonly commit: string;
  readonly hasWorkingTree: boolean;
  /** Whether a name that is not UTF-8 has been read. No argument to git can spell one. */
  hasLegacyNames = false;
  readonly #settings: Settings;

  static async open(
    root: string,
    revision: string | undefined,
    settings: Settings,
  ): Promise<Snapshot> {
    const name = `${checkRevision('revision', revision ?? 'HEAD')}^{commit}`;
    const args = ['rev-parse', '--is-inside-work-tree', '--verify', '--quiet', name];
    const output = await runGit(root, args, { signal: settings.signal, okStatuses: [0, 1] });
    const [, isInside, commit] = /^(\w+)\n([\da-f]{40,64})\n$/.exec(output.toString()) ?? [];
    if (commit !== undefined) return new Snapshot(root, commit, isInside === 'true', settings);
    const reason =
      revision === undefined
        ? 'the repository has no commits yet'
        : `there is no revision ${revision}`;
    throw new RevstreamError('NOT_FOUND', reason, { path: root });
  }

  private constructor(root: string, commit: string, hasWorkingTree: boolean, settings: Settings) {
    this.root = root;
    this.commit = commit;
    this.hasWorkingTree = hasWorkingTree;
    this.#settings = settings;
  }

  log(options: ReadGitLogOptions, flags: readonly string[]): ReturnType<typeof gitLogBatches> {
    return gitLogBatches(
      this.root,
      { ...this.#settings, maxLineLength: MAX_LINE_LENGTH, ...options },
      flags,
    );
  }

  /** The commit's files and symlinks at or under `scope`, which is empty for all. */
  async blobs(scope: string): Promise<Blob[]> {
    const args = ['ls-tree', '-r', '-z', '--full-tree', this.commit, '--'];
    const entries = await this.#fields([...args, ...pathspec(scope)]);
    return entries.flatMap((entry) => {
      const [, hash, path] = /^\d+ blob (\w+)\t(.*)$/s.exec(entry) ?? [];
      return hash && path ? { path, hash } : [];
    });
  }

  /** Each blob's bytes, in order: of a binary one, only the start. */
  async contents(blobs: readonly Blob[]): Promise<Buffer[]> {
    const input = blobs.map(({ hash }) => `${hash}\n`).join('');
    const output = this.#stream(['cat-file', '--batch', '--buffer'], input);
    const contents: Buffer[] = [];
    const reader = openBlobReader((content) => contents.push(content));
    for await (const chunk of output) reader.write(chunk);
    return contents;
  }

  /** How the working tree differs from the commit, with no context. It leaves the index as it is. */
  uncommittedChanges(scope: string): AsyncGenerator<DiffEvent[]> {
    const { encoding } = this.#settings;
    const flags = [...DIFF_FLAGS, '--ignore-submodules', '--unified=0'];
    return parseBatches(
      (emit) => openDiffParser(emit, { encoding, maxLineLength: MAX_LINE_LENGTH }),
      this.#stream(['diff-index', ...flags, this.commit, '--', ...pathspec(scope)]),
    );
  }

  /** For each commit, given with its parent: the old paths of the files it renamed, by new path. */
  async renames(parents: ReadonlyMap<string, string>): Promise<Map<string, Map<string, string>>> {
    const args = 'diff-tree --stdin -r -z -M -l0 --diff-filter=R --name-status'.split(' ');
    const input = [...parents].map(([commit, parent]) => `${commit} ${parent}\n`).join('');
    const fields = (await this.#fields(args, input)).values();
    const renames = new Map<string, Map<string, string>>();
    let ofCommit = new Map<string, string>();
    for (const field of fields) {
      if (field.startsWith('R')) {
        const [oldPath = '', newPath = ''] = fields;
        ofCommit.set(newPath, oldPath);
      } else {
        renames.set(field, (ofCommit = new Map<string, string>()));
      }
    }
    return renames;
  }

  #stream(args: readonly string[], input?: string): AsyncGenerator<Buffer> {
    return streamGit(this.root, args, { input, signal: this.#settings.signal });
  }

  async #fields(args: readonly string[], input?: string): Promise<string[]> {
    const output = await runGit(this.root, args, { input, signal: this.#settings.signal });
    this.hasLegacyNames ||= !isUtf8(output);
    const fields: string[] = [];
    for (let start = 0, end; (end = output.indexOf(0, start)) >= 0; start = end + 1) {
      fields.push(decodeText(output.subarray(start, end), this.#settings.encoding));
    }
    return fields;
  }
}

function pathspec(scope: string): string[] {
  return scope === '' ? [] : [scope];
}
