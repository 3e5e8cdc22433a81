// A version as the damaged copies of its archive still tell it. Arch keeps most things twice: a
// revision's log is also in its tarballs, and a tag's ancestor is also in its log.
import { RevstreamError } from '../../../streams/core/error.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import { levelOf, parseArchName, versionFolders } from '../../../streams/tla/names.js';
import {
  type ArchiveReadOptions,
  readContinuationFile,
  readLogFile,
} from '../../arch/archive/folder.js';
import { type ArchiveLayout, tarballName, type TarballSuffix } from '../../arch/archive/layout.js';
import { skipNotice } from '../../arch/archive/notices.js';
import { ArchChangeset } from '../../arch/changeset/changeset.js';
import type { MemberOptions, Members } from '../../arch/changeset/members.js';
import { unpackTarball } from '../../arch/changeset/tarball.js';
import { taggedBy } from '../graph.js';
import type { Source } from '../sources.js';
import { Copies, type Found, withoutCr } from './copies.js';
import { attempt, repairNotice } from './damage.js';

/** Where each tarball has the tree's new files. */
const LOG_HOLDERS = [
  ['.patches', 'new-files-archive/'],
  ['.src', ''],
  ['', ''],
] as const;

const isFound = <Result>(read: Found<Result> | RevstreamError | undefined): read is Found<Result> =>
  read !== undefined && !(read instanceof RevstreamError);

export class SalvagedVersion implements Source {
  readonly path: string;
  readonly name: string;
  readonly #layouts: readonly [ArchiveLayout, ...ArchiveLayout[]];
  readonly #copies: Copies;
  readonly #levels: string[];
  readonly #options: ArchiveReadOptions;

  /** `levels` has the lost ones too. */
  constructor(
    layouts: readonly [ArchiveLayout, ...ArchiveLayout[]],
    levels: string[],
    options: ArchiveReadOptions,
  ) {
    ({ path: this.path, name: this.name } = layouts[0]);
    this.#layouts = layouts;
    this.#copies = new Copies(layouts, options);
    this.#levels = levels;
    this.#options = options;
  }

  levels(): string[] {
    return this.#levels;
  }

  /** A `base-0` of which nothing is left follows no known revision, just as an import. */
  isImport(revision: string): boolean {
    if (this.#copies.has(revision, tarballName(revision, '.src'))) return true;
    return levelOf(revision) === 'base-0' && this.continuationOf(revision) === undefined;
  }

  continuationPath(revision: string): string {
    return this.#layouts[0].continuationPath(revision);
  }

  continuationOf(revision: string): string | undefined {
    const file = this.#copies.read(revision, 'CONTINUATION', readContinuationFile);
    if (isFound(file) && file.isVerified) return file.value;
    const logged = taggedBy(this.readLog(revision));
    if (isFound(file) && !isCutShort(Buffer.from(file.value), Buffer.from(logged ?? '')))
      return file.value;
    if (logged !== undefined) {
      const fault = this.#faultOf(revision, 'CONTINUATION', file);
      this.#tell(fault, 'the log says what it tags');
    }
    return logged;
  }

  /** A blank log stands in for one that is nowhere. */
  readLog(revision: string): RevisionEvent {
    const parse = (bytes: Buffer, path: string): RevisionEvent =>
      readLogFile(bytes, path, this.#options);
    const loose = this.#copies.read(revision, 'log', parse);
    if (isFound(loose) && loose.isVerified) return loose.value;
    const packed = this.#packedLog(revision);
    if (isFound(loose) && !isCutShort(withoutCr(loose.bytes), packed)) return loose.value;
    const fault = this.#faultOf(revision, 'log', loose);
    const log = packed && attempt(() => parse(packed, this.path));
    if (log && !(log instanceof RevstreamError)) {
      this.#tell(fault, "the copy in the revision's tarball is used");
      return log;
    }
    if (this.#copies.has(revision, 'CONTINUATION') || isFound(this.#unpack(revision, ''))) {
      this.#tell(fault, 'the commit has no author, date or message');
    }
    const blank = `Revision: ${revision.slice(this.name.length + 1)}\nArchive: ${this.name}\n\n`;
    return parse(Buffer.from(blank), this.path);
  }

  readImport(revision: string, only?: MemberOptions['only']): Members | undefined {
    if (!this.isImport(revision)) return undefined;
    const tree = this.#unpack(revision, '.src', only);
    if (isFound(tree)) return tree.value;
    if (tree) throw tree;
    const reason = 'it has neither the tree of an import nor the ancestor of a tag';
    throw new RevstreamError('BAD_ARCHIVE', reason, {
      path: this.#holderOf(revision).revisionFolder(revision),
    });
  }

  readChangeset(revision: string): ArchChangeset | undefined {
    const found = this.#unpack(revision, '.patches');
    if (isFound(found)) return new ArchChangeset(found.value, found.path, 'latin1');
    const fault = this.#faultOf(revision, tarballName(revision, '.patches'), found);
    if (this.continuationOf(revision) === undefined) throw fault;
    this.#tell(fault, 'a tag changes no file, so it is not needed');
    return undefined;
  }

  readCachedTree(
    revision: string,
    only?: MemberOptions['only'],
  ): Members | RevstreamError | undefined {
    const tree = this.#unpack(revision, '', only);
    if (!(tree instanceof RevstreamError)) return tree?.value;
    const reason = `this cached tree cannot be used: ${tree.reason}`;
    this.#options.onNotice?.(skipNotice(tree.path ?? this.path, reason));
    return tree;
  }

  #packedLog(revision: string): Buffer | undefined {
    const name = parseArchName(revision, 'revision');
    const path = ['{arch}', ...versionFolders(name), this.name, 'patch-log', name.level].join('/');
    for (const [suffix, folder] of LOG_HOLDERS) {
      const tarball = this.#unpack(revision, suffix);
      const log = isFound(tarball) && tarball.value.get(folder + path);
      if (log) return log.content;
    }
    return undefined;
  }

  #unpack(
    revision: string,
    suffix: TarballSuffix,
    only?: MemberOptions['only'],
  ): Found<Members> | RevstreamError | undefined {
    return this.#copies.read(revision, tarballName(revision, suffix), (bytes, path) =>
      unpackTarball(bytes, path, { ...this.#options, only }, 'latin1'),
    );
  }

  #faultOf(
    revision: string,
    name: string,
    read: Found<unknown> | RevstreamError | undefined,
  ): RevstreamError {
    if (read instanceof RevstreamError) return read;
    if (read) return new RevstreamError('TRUNCATED', 'the file is cut short', { path: read.path });
    const holder = this.#holderOf(revision);
    const [what, path] = holder.has(revision)
      ? ['file', holder.fileOf(revision, name)]
      : ['folder', holder.revisionFolder(revision)];
    return new RevstreamError('BAD_ARCHIVE', `the ${what} is missing`, { path });
  }

  /** The copy to name in a message. */
  #holderOf(revision: string): ArchiveLayout {
    return this.#layouts.find((layout) => layout.has(revision)) ?? this.#layouts[0];
  }

  #tell(fault: RevstreamError, remedy: string): void {
    this.#options.onNotice?.(repairNotice(fault, remedy));
  }
}

/** A file that differs in another way was changed on purpose, and stands. */
function isCutShort(part: Buffer, whole: Buffer | undefined): boolean {
  return whole !== undefined && whole.length > part.length && whole.indexOf(part) === 0;
}
