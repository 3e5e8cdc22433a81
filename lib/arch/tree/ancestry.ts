// A tree's line of descent, worked out from its logs alone.
import { RevstreamError } from '../../../streams/core/error.js';
import type { ArchLogOptions } from '../../../streams/log/arch/parser.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import { compareLevels, levelOf, previousLevel, versionOf } from '../../../streams/tla/names.js';
import { logPath, logRevisions, readTreeLog, treeRevision } from './logs.js';

export interface AncestryOptions {
  /** Stop at the first tag. */
  noContinuation?: boolean | undefined;
  /** Stop at the first tag from another version. */
  oneVersion?: boolean | undefined;
}

export interface WalkOptions extends AncestryOptions, Pick<ArchLogOptions, 'encoding'> {
  /** Where to start; the tree's revision by default. */
  from?: string | undefined;
  /** Give one step, the newest, for each run of pruned logs. */
  joinPruned?: boolean | undefined;
}

export interface Ancestor {
  id: string;
  /** Undefined where the log was pruned from the tree. */
  log: RevisionEvent | undefined;
}

/** The newest of these revisions that comes before `level`, or else the first of the version. */
function newestBefore(revisions: string[], version: string, level: string): string {
  const older = revisions.findLast((known) => compareLevels(levelOf(known), level) < 0);
  return older ?? `${version}--base-0`;
}

/** The revision before this one in its version; for `version-0`, the newest with a log. */
export function previousRevision(root: string, revision: string): string | undefined {
  const [version, level] = [versionOf(revision), levelOf(revision)];
  if (level === 'base-0') return undefined;
  const previous = previousLevel(level);
  if (previous !== undefined) return `${version}--${previous}`;
  return newestBefore(logRevisions(root, version), version, level);
}

/**
 * The ancestry, newest first. A revision whose log was pruned is taken for a plain commit, so the
 * walk ends at a pruned `base-0`.
 */
export function* walkAncestry(root: string, options: WalkOptions = {}): Generator<Ancestor> {
  const seen = new Set<string>();
  const listings = new Map<string, string[]>();
  let lastTag = '';
  for (let id = options.from ?? treeRevision(root); id !== undefined;) {
    if (seen.has(id)) {
      const reason = `the ancestry loops: this tag leads back to ${id}`;
      throw new RevstreamError('BAD_HISTORY', reason, { path: logPath(root, lastTag) });
    }
    seen.add(id);
    const log = readTreeLog(root, id, { encoding: options.encoding });
    yield { id, log };
    const version = versionOf(id);
    if (log?.continuationOf !== undefined) {
      if (options.noContinuation) return;
      if (options.oneVersion && versionOf(log.continuationOf) !== version) return;
      lastTag = id;
      id = log.continuationOf;
    } else if (!log && options.joinPruned && levelOf(id) !== 'base-0') {
      const revisions = listings.get(version) ?? logRevisions(root, version);
      listings.set(version, revisions);
      id = newestBefore(revisions, version, levelOf(id));
    } else {
      id = previousRevision(root, id);
    }
  }
}
