// Revisions and diffs as the content of a page. A file's rows are the lines of its patch.
import type { Emit } from '../core/core.js';
import type { FileEndEvent, FileEvent, HunkEvent, HunkLine } from '../diff/events.js';
import type { RevisionEvent } from '../log/events.js';
import { changedParts, type Part } from './changed-parts.js';
import { escapeHtml, escapeLabel } from './escape.js';
import { FileIndex, span } from './html-markup.js';
import { dayOf, shortId, signature } from './labels.js';
import {
  endedLine,
  headerLines,
  hunkLine,
  markerOf,
  noticeOf,
  PART_OF_LINE,
  type PatchPart,
  splitLines,
} from './patch-text.js';
import type { PatchEvent, View } from './renderer.js';

type Counts = Pick<FileEndEvent, 'added' | 'deleted'>;

export function openDiffPage(emit: Emit<string>): View<PatchEvent> {
  const index = new FileIndex();
  const totals: Counts = { added: 0, deleted: 0 };
  let file: FileEvent | undefined;
  let isInText = false;

  const close = (counts?: Counts): void => {
    if (isInText) emit('</code></pre>\n');
    isInText = false;
    if (!file) return;
    const facts = counts && !file.binary ? countsHtml(counts) : '';
    emit(`</code></pre>${facts}</section>\n`);
    index.add(nameOf(file), facts);
    totals.added += counts?.added ?? 0;
    totals.deleted += counts?.deleted ?? 0;
    file = undefined;
  };

  const writeText = (text: string): void => {
    if (!file && !isInText) {
      if (text.trim() === '') return;
      emit('<pre class="between"><code>');
      isInText = true;
    }
    for (const line of splitLines(text)) {
      emit(file ? partRow('meta', line) : endedLine(line, escapeHtml));
    }
  };

  return {
    write(event) {
      if (event.type === 'hunk') emit(hunkRows(event));
      else if (event.type === 'text') writeText(event.text);
      else close(event.type === 'file-end' ? event : undefined);
      if (event.type === 'revision') emit(revisionHtml(event));
      if (event.type === 'file') emit(fileStart((file = event), index.nextId));
    },
    end() {
      close();
      emit(index.html(countsHtml(totals)));
    },
  };
}

function nameOf({ status, oldPath, newPath }: FileEvent): string {
  const isMoved = status === 'renamed' || status === 'copied';
  return isMoved ? `${oldPath ?? ''} → ${newPath ?? ''}` : (newPath ?? oldPath ?? '');
}

function countsHtml({ added, deleted }: Counts): string {
  return `<span class="counts">${span('added', `+${added}`)} ${span('deleted', `−${deleted}`)}</span>`;
}

function fileStart(file: FileEvent, id: string): string {
  const badges = [file.status !== 'modified' && file.status, file.binary && 'binary']
    .map((badge) => (badge ? span('badge', badge) : ''))
    .join('');
  const heading = `<h2><a href="#${id}">${escapeHtml(nameOf(file))}</a></h2>`;
  const rows = headerLines(file).map(({ part, text }) => partRow(part, text));
  return `<section class="file diff" id="${id}"><header>${heading}${badges}</header>
<pre><code>${rows.join('')}`;
}

function partRow(part: PatchPart, text: string): string {
  return endedLine(text, (line) => `<span class="row">${span(`patch_${part}`, line)}</span>`);
}

function hunkRows(hunk: HunkEvent): string {
  const changed = changedParts(hunk.lines);
  let rows = hunk.continued ? '' : partRow('line', hunkLine(hunk));
  for (const line of hunk.lines) {
    rows += endedLine(line.text, (text) => lineRow(line, text, changed.get(line)));
    if (line.noNewline) rows += partRow('meta', noticeOf(line));
  }
  return rows;
}

function lineRow(line: HunkLine, text: string, changed: Part | undefined): string {
  const part = PART_OF_LINE[line.kind];
  const code = escapeHtml(markerOf(line)) + (changed ? marked(text, changed) : escapeHtml(text));
  const numbers = `data-old="${line.oldLine ?? ''}" data-new="${line.newLine ?? ''}"`;
  const content = part ? `<span class="patch_${part}">${code}</span>` : `<span>${code}</span>`;
  return `<span class="row" ${numbers}>${content}</span>`;
}

function marked(text: string, { start, end }: Part): string {
  const [before, changed, after] = [text.slice(0, start), text.slice(start, end), text.slice(end)];
  return `${escapeHtml(before)}<mark>${escapeHtml(changed)}</mark>${escapeHtml(after)}`;
}

function revisionHtml(revision: RevisionEvent): string {
  const { id, summary, body, date } = revision;
  const facts =
    span('author', signature(revision)) +
    `<span title="${escapeLabel(date ?? '')}">${escapeHtml(dayOf(date))}</span>` +
    `<span class="id" title="${escapeLabel(id)}">${escapeHtml(shortId(id))}</span>`;
  const message = body && `<pre>${escapeHtml(body)}</pre>`;
  const heading = `<h2>${escapeHtml(summary)}</h2>`;
  return `<article class="revision">${heading}<p>${facts}</p>${message}</article>\n`;
}
