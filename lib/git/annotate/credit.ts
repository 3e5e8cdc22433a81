// Turns the hashes of the commits that wrote the lines into their revisions.
import type { AnnotatedFiles } from '../../../streams/history/annotate/annotated-files.js';
import { UNCOMMITTED } from '../../../streams/history/annotate/traced-file.js';
import type { RevisionSummary } from '../../../streams/history/events.js';
import { parseStoredDate } from '../../../streams/log/record/dates.js';
import type { Snapshot } from '../snapshot.js';
import type { CommittedFile } from './files.js';
import type { Writers } from './writers.js';

/** They are read in no order, and git would keep mapping the same parts of its pack anew. */
const ROOM_FOR_COMMITS = ['-c', 'core.packedGitLimit=128m'];

/** What `git blame` gives for a line that only the working file has. */
const NO_COMMIT = /^0+$/;

export async function credit(
  annotated: AnnotatedFiles,
  snapshot: Snapshot,
  files: readonly CommittedFile[],
  writers: Writers,
  mailmap: boolean,
): Promise<void> {
  const commits = writers.commits.filter((commit) => commit !== '' && !NO_COMMIT.test(commit));
  const described = await describe(snapshot, commits, mailmap);
  // The oldest commit of a shallow clone only seems to add its lines.
  for (const end of await snapshot.shallowEndsAmong(new Set(commits))) {
    annotated.cutCause ??= `this is a shallow clone, which ends at ${end}`;
    described.delete(end);
  }
  const revisions = writers.commits.map((commit) =>
    NO_COMMIT.test(commit) ? UNCOMMITTED : described.get(commit),
  );
  for (const { trace, place, lineCount } of files) {
    writers.eachRun(place, lineCount, (number, length) => {
      trace.settleNext(length, revisions[number] ?? null);
    });
  }
}

async function describe(
  snapshot: Snapshot,
  commits: string[],
  mailmap: boolean,
): Promise<Map<string, RevisionSummary>> {
  const format = ['%H', '%s', ...(mailmap ? ['%aN', '%aE'] : ['%an', '%ae']), '%ad'];
  const flags = ['--no-walk=unsorted', '--no-show-signature', '--no-notes', '--encoding=UTF-8'];
  const layout = ['-z', '--date=raw', `--format=${format.join('%x00')}`];
  const input = commits.map((commit) => `${commit}\n`).join('');
  const fields = await snapshot.fields(
    [...ROOM_FOR_COMMITS, 'log', '--stdin', ...flags, ...layout, '--'],
    { input },
  );
  const revisions = new Map<string, RevisionSummary>();
  for (let at = 0; at < fields.length;) {
    const [id = '', summary = '', creator = '', email = '', moment = ''] = fields
      .slice(at, (at += format.length))
      .map((field) => snapshot.decode(field));
    revisions.set(id, { id, summary, creator, email, ...parseStoredDate(moment) });
  }
  return revisions;
}
