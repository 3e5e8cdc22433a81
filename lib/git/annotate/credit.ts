// Turns the hashes of the commits that wrote the lines into their revisions.
import type { AnnotatedFiles } from '../../../streams/history/annotate/annotated-files.js';
import type { RevisionSummary } from '../../../streams/history/events.js';
import { parseStoredDate } from '../../../streams/log/record/dates.js';
import type { Snapshot } from '../snapshot.js';
import type { CommittedFile } from './files.js';

/** `writers` has the commit of each line, file after file. */
export async function credit(
  annotated: AnnotatedFiles,
  snapshot: Snapshot,
  files: readonly CommittedFile[],
  writers: readonly string[],
  mailmap: boolean,
): Promise<void> {
  const commits = new Set(writers);
  const revisions = await describe(snapshot, [...commits], mailmap);
  // The oldest commit of a shallow clone only seems to add its lines.
  for (const end of await snapshot.shallowEndsAmong(commits)) {
    annotated.cutCause ??= `this is a shallow clone, which ends at ${end}`;
    revisions.delete(end);
  }
  let line = 0;
  for (const { trace, lineCount } of files) {
    for (const end = line + lineCount; line < end;) {
      const [start, commit = ''] = [line, writers[line]];
      while (line < end && writers[line] === commit) line++;
      trace.replace(0, line - start, 0, revisions.get(commit) ?? null);
    }
  }
}

async function describe(
  snapshot: Snapshot,
  commits: string[],
  mailmap: boolean,
): Promise<Map<string, RevisionSummary>> {
  const format = ['%H', '%s', ...(mailmap ? ['%aN', '%aE'] : ['%an', '%ae']), '%ad'];
  const flags = ['--no-walk=unsorted', '--no-show-signature', '--no-notes', '--encoding=UTF-8'];
  const args = [
    'log',
    '--stdin',
    '-z',
    '--date=raw',
    ...flags,
    `--format=${format.join('%x00')}`,
    '--',
  ];
  const fields = await snapshot.fields(args, `${commits.join('\n')}\n`);
  const revisions = new Map<string, RevisionSummary>();
  for (let at = 0; at < fields.length;) {
    const [id = '', summary = '', creator = '', email = '', moment = ''] = fields
      .slice(at, (at += format.length))
      .map((field) => snapshot.decode(field));
    revisions.set(id, { id, summary, creator, email, ...parseStoredDate(moment) });
  }
  return revisions;
}
