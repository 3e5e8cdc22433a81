// Questions to a repository at one commit.
import { isUtf8 } from 'node:buffer';
import { delimiter, resolve } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import { decodeText } from '../../streams/core/input/encoding.js';
import { collect } from '../../streams/core/node/source.js';
import { parseBatches } from '../../streams/core/run.js';
import type { DiffEvent } from '../../streams/diff/events.js';
import { openDiffParser } from '../../streams/diff/read/parser.js';
import { readOptional } from '../system/files.js';
import type { ToolOptions } from '../system/tool.js';
import { openBlobReader } from './blob-reader.js';
import { checkRevision } from './log/arguments.js';
import { linesOf } from './output-lines.js';
import { DIFF_FLAGS, runGit, streamGit } from './run.js';

export interface Blob {
  path: string;
  /** The path with one character for each byte. */
  name: string;
  hash: string;
}

interface DiffOptions {
  /** False gives hunks with their ranges alone. */
  lines?: boolean;
  /** A further folder of objects. */
  objects?: string;
}

interface Settings {
  encoding: string;
  signal: AbortSignal | undefined;
}

/** A minified file or a data file can be one very long line. */
const MAX_LINE_LENGTH = 256 * 1024 * 1024;

/** Several gits run side by side. Each would hold hundreds of megabytes, and be no faster for it. */
const SMALL_CACHES = [
  'core.deltaBaseCacheLimit=24m',
  'core.packedGitLimit=16m',
  'core.packedGitWindowSize=1m',
].flatMap((setting) => ['-c', setting]);

/** A repository at one commit. All paths are relative to its root. */
export class Snapshot {
  /** The top of the working tree, or a bare repository. */
  readonly root: string;
  readonly commit: string;
  readonly hasWorkingTree: boolean;
  /** Lists the oldest commits of a shallow clone. */
  readonly #shallowFile: string;
  readonly #settings: Settings;

  static async open(
    root: string,
    revision: string | undefined,
    settings: Settings,
  ): Promise<Snapshot> {
    const name = `${checkRevision('revision', revision ?? 'HEAD')}^{commit}`;
    const questions = ['--is-inside-work-tree', '--git-path', 'shallow', '--verify', '--quiet'];
    const options = { signal: settings.signal, okStatuses: [0, 1] };
    const output = await runGit(root, ['rev-parse', ...questions, name], options);
    const [, isInside, shallowFile = '', commit] =
      /^(\w+)\n(.*)\n([\da-f]{40,64})\n$/s.exec(output.toString()) ?? [];
    if (commit !== undefined) {
      return new Snapshot(root, commit, isInside === 'true', shallowFile, settings);
    }
    const reason =
      revision === undefined
        ? 'the repository has no commits yet'
        : `there is no revision ${revision}`;
    throw new RevstreamError('NOT_FOUND', reason, { path: root });
  }

  private constructor(
    root: string,
    commit: string,
    hasWorkingTree: boolean,
    shallowFile: string,
    settings: Settings,
  ) {
    this.root = root;
    this.commit = commit;
    this.hasWorkingTree = hasWorkingTree;
    this.#shallowFile = resolve(root, shallowFile);
    this.#settings = settings;
  }

  /** The commit's files and symlinks at or under `scope`, which is empty for all. */
  async blobs(scope: string): Promise<Blob[]> {
    const args = ['ls-tree', '-r', '-z', '--full-tree', this.commit, '--'];
    const entries = await this.fields([...args, ...pathspec(scope)]);
    return entries.flatMap((entry) => {
      const [, hash, name] = /^\d+ blob (\w+)\t(.*)$/s.exec(entry) ?? [];
      return hash && name ? { path: this.decode(name), name, hash } : [];
    });
  }

  /** Each blob's bytes, in order: of a binary one, only the start. */
  async contents(hashes: readonly string[]): Promise<Buffer[]> {
    const input = hashes.map((hash) => `${hash}\n`).join('');
    const output = this.stream(['cat-file', '--batch', '--buffer'], input);
    const contents: Buffer[] = [];
    const reader = openBlobReader((content) => contents.push(content));
    for await (const chunk of output) reader.write(chunk);
    return contents;
  }

  /** How the working tree differs from the commit. It leaves the index as it is. */
  uncommittedChanges(scope: string, flags: readonly string[]): AsyncGenerator<DiffEvent[]> {
    return this.diff(['diff-index', ...flags], [this.commit, '--', ...pathspec(scope)]);
  }

  /** A diff with no context, for which git aligns the lines just as it does for `git blame`. */
  diff(
    command: readonly string[],
    operands: readonly string[],
    { lines, objects }: DiffOptions = {},
  ): AsyncGenerator<DiffEvent[]> {
    const { encoding } = this.#settings;
    const args = [...command, ...DIFF_FLAGS, '--ignore-submodules', '--unified=0', ...operands];
    return parseBatches(
      (emit) => openDiffParser(emit, { encoding, lines, maxLineLength: MAX_LINE_LENGTH }),
      this.stream(args, undefined, objects),
    );
  }

  /** Those of these commits whose parents a shallow clone has left out. */
  async shallowEndsAmong(commits: ReadonlySet<string>): Promise<string[]> {
    const listed = readOptional(this.#shallowFile)?.toString().split('\n') ?? [];
    const ends: string[] = [];
    for (const commit of listed.filter((commit) => commits.has(commit))) {
      // A clone that is just deep enough lists the true first commit too.
      const text = Buffer.concat(await collect(this.stream(['cat-file', 'commit', commit])));
      if (/^tree \w+\nparent /.test(text.toString())) ends.push(commit);
    }
    return ends;
  }

  /** Every value of a setting that names a file. */
  async pathSettings(name: string): Promise<string[]> {
    const options = { signal: this.#settings.signal, okStatuses: [0, 1] };
    const output = await runGit(this.root, ['config', '-z', '--path', '--get-all', name], options);
    return output.toString().split('\0').slice(0, -1);
  }

  /** Git's output. It also reads objects from the folder `objects`. */
  stream(
    args: readonly string[],
    input?: ToolOptions['input'],
    objects?: string,
  ): AsyncGenerator<Buffer> {
    const options: ToolOptions = { input, signal: this.#settings.signal };
    if (objects !== undefined) {
      const folder = objects.includes(delimiter) ? JSON.stringify(objects) : objects;
      options.searchPaths = { GIT_ALTERNATE_OBJECT_DIRECTORIES: folder };
    }
    return streamGit(this.root, [...SMALL_CACHES, ...args], options);
  }

  /** Git's lines in batches, with one character for each byte. */
  lines(args: readonly string[], input?: string, end = '\n'): AsyncGenerator<string[]> {
    return linesOf(this.stream(args, input), end);
  }

  /** All of what git prints with `-z`, likewise. */
  async fields(args: readonly string[], input?: string): Promise<string[]> {
    return (await collect(this.lines(args, input, '\0'))).flat();
  }

  /** The text of a line or a field. */
  decode(bytes: string): string {
    return decodeText(Buffer.from(bytes, 'latin1'), this.#settings.encoding);
  }
}

/** A file's name as an argument to git. None can spell a name that is not UTF-8. */
export function argumentFor(name: string): string | undefined {
  const bytes = Buffer.from(name, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : undefined;
}

function pathspec(scope: string): string[] {
  return scope === '' ? [] : [scope];
}
