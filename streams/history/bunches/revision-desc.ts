import { checkArgument } from '../../core/arguments.js';
import { isFullRevision, levelOf, versionOf } from '../../tla/names.js';
import type { RevisionSummary } from '../events.js';

/** A revision in brief, as lists of revisions give it. */
export interface RevisionDesc extends RevisionSummary {
  /** The level, as `patch-3`; for git, the start of the hash. */
  name: string;
  /** Arch: the full name of the revision's version. */
  version?: string;
  /** `unknown` where the source does not tell how the revision was made. */
  kind: 'import' | 'tag' | 'changeset' | 'unknown';
}

const SHORT_HASH_LENGTH = 12;

export function describeRevision(
  revision: RevisionSummary & Partial<Pick<RevisionDesc, 'kind'>>,
): RevisionDesc {
  checkArgument(
    "the revision's id",
    checkArgument('the revision', revision, 'object').id,
    'string',
  );
  const { id, summary, creator, email, date, timezone, kind = 'unknown' } = revision;
  const name = isFullRevision(id)
    ? { name: levelOf(id), version: versionOf(id) }
    : { name: /^[\da-f]+$/.test(id) ? id.slice(0, SHORT_HASH_LENGTH) : id };
  return { id, ...name, summary, creator, email, date, ...(timezone && { timezone }), kind };
}
