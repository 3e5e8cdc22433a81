// `include` and `exclude` on a folder's log, and the warnings for what matched nothing. Patterns
// choose files and never revisions, so a repository and its saved log give the same.
import { posix } from 'node:path';
import { FileChoice, type PatternOptions } from '../../streams/core/file-choice.js';
import type { FileChangesInput } from '../../streams/history/file-changes.js';
import type { Batches } from './rows.js';

interface Options extends PatternOptions {
  paths?: readonly string[] | undefined;
}

export const hasPatterns = ({ include = [], exclude = [] }: PatternOptions): boolean =>
  [include, exclude].flat().length > 0;

export class ChosenFiles {
  readonly #patterns: FileChoice | undefined;
  /** The system has applied these already. They are only watched. */
  readonly #paths: FileChoice | undefined;
  readonly #scope: string;

  /** `scope` is the folder that was named, from the root. Git's `paths` start there. */
  constructor({ include, exclude, paths }: Options, scope: string) {
    if (hasPatterns({ include, exclude })) this.#patterns = new FileChoice({ include, exclude });
    if (paths) this.#paths = new FileChoice({ paths: paths.filter(isPlain) });
    this.#scope = scope;
  }

  async *choose(batches: Batches): Batches {
    let isWanted = true;
    const keeps = (event: FileChangesInput): boolean => {
      if (event.type === 'revision') {
        event.paths = event.paths.filter(({ path, oldPath }) => this.#wants(path, oldPath));
      } else if (event.type === 'file') {
        isWanted = this.#wants(event.newPath, event.oldPath);
      }
      return isWanted || !['file', 'hunk', 'file-end'].includes(event.type);
    };
    const isChoosing = (this.#patterns ?? this.#paths) !== undefined;
    for await (const batch of batches) yield isChoosing ? batch.filter(keeps) : batch;
  }

  warnings(): string[] {
    return [this.#paths, this.#patterns].flatMap((choice) => choice?.warnings() ?? []);
  }

  /** A renamed file is wanted under either name. */
  #wants(...names: (string | null | undefined)[]): boolean {
    const paths = names.filter((name) => typeof name === 'string');
    for (const path of paths) {
      this.#paths?.wants(path);
      if (this.#scope !== '') this.#paths?.wants(posix.relative(this.#scope, path));
    }
    return paths.map((path) => this.#patterns?.wants(path) ?? true).includes(true);
  }
}

/** Git also takes whole paths and detours, which cannot be compared with its answer as they are. */
const isPlain = (path: string): boolean =>
  !/^\/|^\w:|\\|\/\/|(^|\/)\.\.(\/|$)|\/\.(\/|$)/.test(path);
