import type { FileEvent } from '../../streams/diff/events.js';
import {
  changeOf,
  type FileChangeEvent,
  type FileChangesInput,
} from '../../streams/history/file-changes.js';
import type { ChangedPath, RevisionEvent } from '../../streams/log/events.js';
import { signature } from '../../streams/render/text/labels.js';
import { printable } from '../../streams/render/text/printable.js';

const LETTERS = { added: 'A', copied: 'C', deleted: 'D', modified: 'M', renamed: 'R' };

/** A log for people: each revision, with a line for each path that it lists or that its diff has. */
export function createLogText(): (event: FileChangesInput) => string {
  let listsPaths = false;
  let file: FileEvent | undefined;
  return (event) => {
    if (event.type === 'revision') {
      listsPaths = event.paths.length > 0;
      return revisionText(event);
    }
    if (event.type === 'file-change') return `${printable(event.id)}${pathText(event)}`;
    if (event.type === 'revision-dropped') return `${printable(event.id)} (dropped)\n`;
    if (event.type === 'file') file = event;
    if (event.type !== 'file-end' || !file || listsPaths) return '';
    return pathText(changeOf(file, event));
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

function pathText(change: ChangedPath | FileChangeEvent): string {
  const { path, oldPath, status, added, deleted, binary } = change;
  const name = printable(oldPath ? `${oldPath} => ${path}` : path).replaceAll('\n', '^J');
  const size = binary
    ? '  (binary)'
    : typeof added === 'number'
      ? `  +${added} -${deleted ?? 0}`
      : '';
  return `  ${status ? LETTERS[status] : '*'} ${name}${size}\n`;
}
