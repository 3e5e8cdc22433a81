// Questions to a repository at one commit.
import { isUtf8 } from 'node:buffer';
import { delimiter, join, resolve } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import { decodeText } from '../../streams/core/input/encoding.js';
import { collect } from '../../streams/core/node/source.js';
import { parseBatches } from '../../streams/core/run.js';
import type { DiffEvent } from '../../streams/diff/events.js';
import { openDiffParser } from '../../streams/diff/read/parser.js';
import { listFolder, readOptional } from '../system/files.js';
import type { ToolOptions } from '../system/tool.js';
import { openBlobReader } from './blob-reader.js';
import { checkRevision } from './log/arguments.js';
import { linesOf } from './output-lines.js';
import { DIFF_FLAGS, runGit, streamGit } from './run.js';

/** A file, a symlink or a submodule. */
export interface TreeEntry {
  path: string;
  /** The path with one character for each byte. */
  name: string;
  hash: string;
  isSubmodule: boolean;
}

interface StreamOptions extends Pick<ToolOptions, 'input' | 'env'> {
  /** A further folder of objects. */
  objects?: string | undefined;
}

interface DiffOptions extends StreamOptions {
  /** False gives hunks with their ranges alone. */
  lines?: boolean;
}

interface Settings {
  encoding: string;
  signal: AbortSignal | undefined;
  env?: ToolOptions['env'];
}

/** A minified file or a data file can be one very long line. */
const MAX_LINE_LENGTH = 256 * 1024 * 1024;

/** Git tries every path on every entry, so past this many it is faster to name none. */
const MAX_PATHS = 100;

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
  readonly signal: AbortSignal | undefined;
  /** Holds what all working trees of the repository share. */
  readonly #gitFolder: string;
  readonly #settings: Settings;

  static async open(
    root: string,
    revision: string | undefined,
    settings: Settings,
  ): Promise<Snapshot> {
    const name = `${checkRevision('revision', revision ?? 'HEAD')}^{commit}`;
    const questions = ['--is-inside-work-tree', '--git-common-dir', '--verify', '--quiet'];
    const options = { signal: settings.signal, okStatuses: [0, 1] };
    const output = await runGit(root, ['rev-parse', ...questions, name], options);
    const [, isInside, gitFolder = '', commit] =
      /^(\w+)\n(.*)\n([\da-f]{40,64})\n$/s.exec(output.toString()) ?? [];
    if (commit !== undefined) {
      return new Snapshot(root, commit, isInside === 'true', gitFolder, settings);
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
    gitFolder: string,
    settings: Settings,
  ) {
    this.root = root;
    this.commit = commit;
    this.hasWorkingTree = hasWorkingTree;
    this.signal = settings.signal;
    this.#gitFolder = resolve(root, gitFolder);
    this.#settings = settings;
  }

  /** Whether this is a clone that was made with `--filter`, and so may lack objects. */
  isPartial(): boolean {
    return listFolder(join(this.#gitFolder, 'objects/pack')).some((name) =>
      name.endsWith('.promisor'),
    );
  }

  /** The same, but git fails where it would fetch. Older gits know only the second variable. */
  offline(): Snapshot {
    const env = { GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none' };
    const settings = { ...this.#settings, env };
    return new Snapshot(this.root, this.commit, this.hasWorkingTree, this.#gitFolder, settings);
  }

  /** What the commit holds at or under these paths, and perhaps more. An empty path is the root. */
  async entries(scopes: readonly string[]): Promise<TreeEntry[]> {
    const args = ['ls-tree', '-r', '-z', '--full-tree', this.commit, '--'];
    const listing = await this.fields([...args, ...pathspec(scopes)]);
    return listing.map((entry) => {
      const [, type, hash = '', name = ''] = /^\d+ (\w+) (\w+)\t(.*)$/s.exec(entry) ?? [];
      return { path: this.decode(name), name, hash, isSubmodule: type === 'commit' };
    });
  }

  /** The commit that each name stands for, if it is in the repository. */
  async commitsNamed(names: readonly string[]): Promise<(string | undefined)[]> {
    if (names.length === 0) return [];
    const input = names.map((name) => `${name.replaceAll('\n', ' ')}^{commit}\n`).join('');
    const lines = (await collect(this.lines(['cat-file', '--batch-check'], { input }))).flat();
    return lines.map((line) => /^([\da-f]+) commit \d+$/.exec(line)?.[1]);
  }

  /** Each blob's bytes, in order: of a binary one, only the start. */
  async contents(hashes: readonly string[]): Promise<Buffer[]> {
    const input = hashes.map((hash) => `${hash}\n`).join('');
    const output = this.stream(['cat-file', '--batch', '--buffer'], { input });
    const contents: Buffer[] = [];
    const reader = openBlobReader((content) => contents.push(content));
    for await (const chunk of output) reader.write(chunk);
    return contents;
  }

  /** How the working tree differs from the commit. It leaves the index as it is. */
  uncommittedChanges(
    scopes: readonly string[],
    flags: readonly string[],
  ): AsyncGenerator<DiffEvent[]> {
    return this.diff(['diff-index', ...flags], [this.commit, '--', ...pathspec(scopes)]);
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
      this.stream(args, { objects }),
    );
  }

  /** The oldest commits of a shallow clone, one a line. */
  shallowList(): string {
    return readOptional(join(this.#gitFolder, 'shallow'))?.toString() ?? '';
  }

  /** Those of these commits whose parents a shallow clone has left out. */
  async shallowEndsAmong(commits: ReadonlySet<string>): Promise<string[]> {
    const listed = this.shallowList().split('\n');
    const ends: string[] = [];
    for (const commit of listed.filter((commit) => commits.has(commit))) {
      // A clone that is just deep enough lists the true first commit too.
      const text = Buffer.concat(await collect(this.stream(['cat-file', 'commit', commit])));
      if (/^tree \w+\nparent /.test(text.toString())) ends.push(commit);
    }
    return ends;
  }

  /** As `2.39.5`, perhaps with more after it. */
  async gitVersion(): Promise<string> {
    const output = await runGit(this.root, ['version'], { signal: this.signal });
    return output.toString().replace(/^\D*/, '').trim();
  }

  /** What `git config` answers. */
  async settings(question: readonly string[]): Promise<string[]> {
    const options = { signal: this.signal, okStatuses: [0, 1] };
    const output = await runGit(this.root, ['config', '-z', ...question], options);
    return output.toString().split('\0').slice(0, -1);
  }

  /** Git's output. */
  stream(
    args: readonly string[],
    { input, env, objects }: StreamOptions = {},
  ): AsyncGenerator<Buffer> {
    const options: ToolOptions = {
      input,
      env: { ...this.#settings.env, ...env },
      signal: this.signal,
    };
    if (objects !== undefined) {
      const folder = objects.includes(delimiter) ? JSON.stringify(objects) : objects;
      options.searchPaths = { GIT_ALTERNATE_OBJECT_DIRECTORIES: folder };
    }
    return streamGit(this.root, [...SMALL_CACHES, ...args], options);
  }

  /** Git's lines in batches, with one character for each byte. */
  lines(args: readonly string[], options?: StreamOptions, end = '\n'): AsyncGenerator<string[]> {
    return linesOf(this.stream(args, options), end);
  }

  /** All of what git prints with `-z`, likewise. */
  async fields(args: readonly string[], options?: StreamOptions): Promise<string[]> {
    return (await collect(this.lines(args, options, '\0'))).flat();
  }

  /** The text of a line or a field. */
  decode(bytes: string): string {
    if (!/[\x80-\xff]/.test(bytes)) return bytes;
    return decodeText(Buffer.from(bytes, 'latin1'), this.#settings.encoding);
  }
}

/** A file's name as an argument to git. None can spell a name that is not UTF-8. */
export function argumentFor(name: string): string | undefined {
  const bytes = Buffer.from(name, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : undefined;
}

/** Arguments that cover at least these paths; none for the whole tree. */
export function pathspec(scopes: readonly string[]): readonly string[] {
  return scopes.includes('') || scopes.length > MAX_PATHS ? [] : scopes;
}
