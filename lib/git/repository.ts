// Questions to a repository, other than for its log.
import { isUtf8 } from 'node:buffer';
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { decodeText } from '../../streams/core/encoding.js';
import { RevstreamError } from '../../streams/core/error.js';
import { parseBatches } from '../../streams/core/run.js';
import type { DiffEvent } from '../../streams/diff/events.js';
import { openDiffParser } from '../../streams/diff/parser.js';
import { openBlobReader } from './blob-reader.js';
import { DIFF_FLAGS, runGit, streamGit } from './git.js';
import { checkRevision, gitLogBatches, type ReadGitLogOptions } from './log.js';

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
export class Repository {
  /** The top of the working tree, or a folder of a bare repository. */
  readonly root: string;
  /** The folder that it was opened from, with a final slash unless it is the root. */
  readonly prefix: string;
  readonly commit: string;
  readonly hasWorkingTree: boolean;
  /** Whether a name that is not UTF-8 has been read. No argument to git can spell one. */
  hasLegacyNames = false;
  readonly #settings: Settings;

  static async open(
    folder: string,
    revision: string | undefined,
    settings: Settings,
  ): Promise<Repository> {
    const facts = ['--is-inside-work-tree', '--show-prefix'];
    const commit = `${checkRevision('revision', revision ?? 'HEAD')}^{commit}`;
    const output = await runGit(folder, ['rev-parse', ...facts, '--verify', '--quiet', commit], {
      signal: settings.signal,
      okStatuses: [0, 1],
    });
    const answers = /^(\w+)\n(.*\/)?\n?([\da-f]{40,64})\n$/s.exec(output.toString());
    if (answers) return new Repository(folder, answers.slice(1), settings);
    const reason =
      revision === undefined
        ? 'the repository has no commits yet'
        : `there is no revision ${revision}`;
    throw new RevstreamError('NOT_FOUND', reason, { path: folder });
  }

  private constructor(folder: string, answers: string[], settings: Settings) {
    const [isInWorkingTree, prefix = '', commit = ''] = answers;
    this.root = resolve(realpathSync(folder), prefix.replace(/[^/]+/g, '..'));
    this.prefix = prefix;
    this.commit = commit;
    this.hasWorkingTree = isInWorkingTree === 'true';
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
    const entries = this.#fields(await this.#run([...args, ...pathspec(scope)]));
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
    const fields = this.#fields(await this.#run(args, input)).values();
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

  #run(args: readonly string[], input?: string): Promise<Buffer> {
    return runGit(this.root, args, { input, signal: this.#settings.signal });
  }

  #fields(output: Buffer): string[] {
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
