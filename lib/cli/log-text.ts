import type { FileEvent } from '../../streams/diff/events.js';
import type { ChangedPath, RevisionEvent } from '../../streams/log/events.js';
import { signature } from '../../streams/render/labels.js';
import { printable } from '../../streams/render/printable.js';
import type { JobEvent } from '../etl/job.js';

const LETTERS = { added: 'A', copied: 'C', deleted: 'D', modified: 'M', renamed: 'R' };

/** A log for people: each revision, with a line for each path that it lists or that its diff has. */
export function createLogText(): (event: JobEvent) => string {
  let listsPaths = false;
  let file: FileEvent | undefined;
  return (event) => {
    if (event.type === 'revision') {
      listsPaths = event.paths.length > 0;
      return revisionText(event);
    }
    if (event.type === 'file') file = event;
    if (event.type !== 'file-end' || !file || listsPaths) return '';
    const { oldPath, newPath, status, binary } = file;
    const change: ChangedPath = { ...event, path: newPath ?? oldPath ?? '', status };
    if (oldPath !== null && oldPath !== change.path) change.oldPath = oldPath;
    if (binary) change.binary = true;
    return pathText(change);
  };
}

function revisionText(revision: RevisionEvent): string {
  const { id, refs, date, summary, body, paths } = revision;
  const origin = [date, revision.creator || revision.email ? signature(revision) : ''].filter(
    Boolean,
  );
  const message = (body ? `${summary}\n\n${body}` : summary).split('\n');
  const lines = [
    refs ? `${id} (${refs.join(', ')})` : id,
    ...(origin.length > 0 ? [`  ${origin.join('  ')}`] : []),
    ...message.map((line) => line && `    ${line}`),
  ];
  return `${printable(lines.join('\n'))}\n${paths.map(pathText).join('')}`;
}

function pathText({ path, oldPath, status, added, deleted = 0, binary }: ChangedPath): string {
  const name = printable(oldPath === undefined ? path : `${oldPath} => ${path}`).replaceAll(
    '\n',
    '^J',
  );
  const size = binary ? '  (binary)' : added === undefined ? '' : `  +${added} -${deleted}`;
  return `  ${status ? LETTERS[status] : '*'} ${name}${size}\n`;
}
