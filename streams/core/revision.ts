// A revision, as both a log and tla's listings give it.
import { detach } from './strings.js';

export type FileStatus = 'modified' | 'added' | 'deleted' | 'renamed' | 'copied';

export interface Header {
  name: string;
  /** Folded lines are joined by line feeds. */
  value: string;
}

/** A line such as `Co-authored-by: Bo <bo@example.org>` in the last paragraph of a message. */
export interface Trailer {
  name: string;
  /** Folded lines are joined by spaces. */
  value: string;
}

/** A path that a log lists as changed. */
export interface ChangedPath {
  /** The path after the revision; for a deleted one, the path it had. */
  path: string;
  /** Where a renamed or copied path came from. */
  oldPath?: string;
  /** Absent where the log only names the path, as `--numstat` does. */
  status?: FileStatus;
  /** Arch lists directories too, and so does `git diff-tree` without `-r`. */
  directory?: true;
  /** Lines, from `--numstat`, or from `--stat` where its graph tells them exactly. */
  added?: number;
  deleted?: number;
  binary?: true;
  /** `--stat` cut the path short: it starts with `...`. */
  abbreviated?: true;
}

/** One commit of git or one revision of Arch. */
export interface RevisionEvent {
  type: 'revision';
  system: 'git' | 'arch';
  /** The commit hash, a mail's Message-Id or the full Arch name; empty where the log has none. */
  id: string;
  summary: string;
  /** The rest of the message, without leading or trailing blank lines and with no final line feed. */
  body: string;
  /** In order and with repeats; absent where there are none. They are part of `body` too. */
  trailers?: Trailer[];
  /** The author's name; empty where the log does not give it. */
  creator: string;
  email: string;
  /** ISO 8601 in UTC, as `2024-03-05T10:00:00Z`; null where the log gives no date. */
  date: string | null;
  /** The author's distance from UTC, as `+05:45`, where the log gives it. */
  timezone?: string;
  /** The record's first byte in the input. */
  offset: number;
  /** Every header that no other field holds, in order and with repeats. */
  headers: Header[];
  /** Empty where the log lists none. */
  paths: ChangedPath[];
  /** Git: the last line of `--stat`, or that of `--shortstat`. It counts every file of the commit. */
  totals?: { files: number; added: number; deleted: number };

  /** Git: the parents, where the log names them. */
  parents?: string[];
  /** Git: the parent that this record compares a merge with, where `git log -m` names it. */
  diffParent?: string;
  /** Git: a merge that `-c` or `--cc` has listed. Its paths repeat what the merged commits did. */
  combined?: true;
  /** Git: the decorations, such as `HEAD -> main` and `tag: v1.0`. */
  refs?: string[];
  /** Git: the committer, where the log gives one. */
  committer?: { name: string; email: string; date: string | null };
  /** Git: the text of the commit's notes. */
  notes?: string;

  /** Arch: how the revision was made. */
  kind?: 'import' | 'tag' | 'changeset';
  /** Arch: the revision that a tag continues. */
  continuationOf?: string;
  /** Arch: the full names of the other revisions whose logs came in with this one. */
  merged?: string[];
  /** Arch: the archive holds the revision's whole tree too, where a listing says so. */
  cached?: true;
}

/** A revision of which only the name is known so far. */
export function blankRevision(
  system: RevisionEvent['system'],
  id: string,
  offset: number,
): RevisionEvent {
  return {
    type: 'revision',
    system,
    id: detach(id),
    summary: '',
    body: '',
    creator: '',
    email: '',
    date: null,
    offset,
    headers: [],
    paths: [],
  };
}

/** Whether this is the oldest commit of a shallow clone, which only seems to add every line. */
export function isShallowEnd({ refs, parents, headers }: RevisionEvent): boolean {
  // A clone that is just deep enough marks the true first commit too. The raw format tells it.
  const isRoot = parents?.length === 0 && headers.some(({ name }) => name === 'tree');
  return !isRoot && (refs?.includes('grafted') ?? false);
}
