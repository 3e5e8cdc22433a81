// Which files of a tree a request is about, and which of them it leaves out.
import { type FileChoice, fileChoiceOf, type PatternOptions } from '../../core/file-choice.js';
import { hasGeneratedName, isLockFile } from '../../core/generated-files.js';

/** Why a file that was asked for is not annotated. */
export type LeftOutReason = 'lock' | 'generated' | 'vendored' | 'lfs' | 'binary' | 'submodule';

/** What a file's attributes say of it. `written` overrules a name like that of a generated file. */
export type Mark = LeftOutReason | 'written';

interface SelectionOptions extends PatternOptions {
  /** Leaves out the files that nobody wrote. */
  writtenOnly?: boolean | undefined;
}

const LFS_POINTER = /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n[^]*^oid /m;
const MAX_POINTER_SIZE = 1024;

export class FileSelection {
  /** Files and folders from the root, which is empty. None lies within another. */
  readonly scopes: readonly string[];
  readonly writtenOnly: boolean;
  readonly leftOut = new Map<string, LeftOutReason>();
  readonly #given: ReadonlySet<string>;
  readonly #matched = new Set<string>();
  readonly #patterns: FileChoice | undefined;

  constructor(scopes: readonly string[], { include, exclude, writtenOnly }: SelectionOptions = {}) {
    this.#given = new Set(scopes);
    this.scopes = [...this.#given].filter((scope) => this.#scopesOf(scope).length === 1);
    this.writtenOnly = writtenOnly ?? false;
    this.#patterns = fileChoiceOf({ include, exclude });
  }

  get isWholeTree(): boolean {
    return this.#given.has('') && !this.#patterns;
  }

  /** The one of `scopes` that a path is at or under. */
  scopeOf(path: string | null): string | undefined {
    return path === null ? undefined : this.#scopesOf(path)[0];
  }

  /** Whether the request is about this file. */
  wants(path: string | null): path is string {
    const scopes = path === null ? [] : this.#scopesOf(path);
    for (const scope of scopes) this.#matched.add(scope);
    return scopes.length > 0 && (this.#patterns?.wants(path) ?? true);
  }

  /** Whether a wanted file is to be read. If not, it is noted as left out. */
  admits(path: string, mark?: Mark): boolean {
    if (!this.writtenOnly || mark === 'written') return true;
    const reason = isLockFile(path) ? 'lock' : (mark ?? (hasGeneratedName(path) && 'generated'));
    if (reason) this.leftOut.set(path, reason);
    return !reason;
  }

  /** The same, once its content is known. */
  admitsContent(path: string, content: Buffer): boolean {
    if (!this.writtenOnly || content.length >= MAX_POINTER_SIZE) return true;
    if (LFS_POINTER.exec(content.toString('latin1'))?.index !== 0) return true;
    this.leftOut.set(path, 'lfs');
    return false;
  }

  /** Whether any file was seen at or under a scope that was given. */
  hasMatched(scope: string): boolean {
    return this.#matched.has(scope);
  }

  patternWarnings(): string[] {
    return this.#patterns?.warnings() ?? [];
  }

  /** Outermost first. */
  #scopesOf(path: string): string[] {
    const scopes = this.#given.has('') ? [''] : [];
    for (let end = 0; end < path.length;) {
      end = `${path}/`.indexOf('/', end + 1);
      if (this.#given.has(path.slice(0, end))) scopes.push(path.slice(0, end));
    }
    return scopes;
  }
}
