// What a back end must do for one archive. ArchStorage builds all its methods on this.
import type { RevisionEvent } from '../../../streams/log/events.js';
import type { ArchChangeset } from '../changeset/changeset.js';
import type { Members } from '../changeset/members.js';

type Awaitable<Value> = Value | Promise<Value>;

/**
 * Names come and go without their archive. Versions without a branch lie in a branch that is named
 * like their category. Lists are in order. For a name that is not there, a list may be empty or
 * any method may fail.
 */
export interface ArchiveReader {
  categories(): Awaitable<string[]>;
  branches(category: string): Awaitable<string[]>;
  versions(branch: string): Awaitable<string[]>;
  levels(version: string): Awaitable<string[]>;
  log(revision: string): Awaitable<RevisionEvent>;
  /** Undefined for an import. */
  changeset(revision: string): Awaitable<ArchChangeset | undefined>;
  tree(revision: string): Awaitable<Members>;
}
