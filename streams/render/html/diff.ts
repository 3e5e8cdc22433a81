// Revisions and diffs as the content of a page: a section for each file, and the text between.
import type { Emit } from '../../core/core.js';
import type { FileEndEvent, FileEvent } from '../../diff/events.js';
import type { RevisionEvent } from '../../log/events.js';
import type { Fold, FoldedEvent } from '../changes/folded-files.js';
import type { JoinedHunk } from '../changes/joined-hunks.js';
import { endedLine, splitLines } from '../changes/patch-text.js';
import type { View } from '../renderer.js';
import { escapeHtml, escapeLabel } from '../text/escape.js';
import { dayOf, digits, shortId, signature } from '../text/labels.js';
import type { Painter } from '../text/painter.js';
import { HunkRows } from './hunks.js';
import { FileIndex, foldStart, span } from './markup.js';

type Counts = Pick<FileEndEvent, 'added' | 'deleted'>;

/** The browser lays out the rows below these only as they come into view. */
const EAGER_ROWS = 2000;

const KINDS_OF_MODE: Record<string, string | undefined> = {
  '120000': 'symlink',
  '160000': 'submodule',
};

export function openDiffSections(
  emit: Emit<string>,
  paint: Painter,
  sideBySide = false,
): View<FoldedEvent> {
  const index = new FileIndex();
  const totals: Counts = { added: 0, deleted: 0 };
  let file: FileEvent | undefined;
  let fold: Fold = 'empty';
  let heading = 'h2';
  let rows = new HunkRows('F0', paint, sideBySide);
  let rowCount = 0;
  let isInText = false;

  const closeText = (): void => {
    if (isInText) emit('</code></pre>\n');
    isInText = false;
  };

  const closeFile = ({ added, deleted }: Counts = { added: 0, deleted: 0 }): void => {
    if (!file) return;
    const facts = added + deleted > 0 ? countsHtml({ added, deleted }) : '';
    emit(`${fold === 'empty' ? '' : '</details>'}${facts}</section>\n`);
    index.add(nameOf(file), facts || span('facts', badgesOf(file).join(', ')));
    totals.added += added;
    totals.deleted += deleted;
    file = undefined;
  };

  const openFile = (event: { file: FileEvent; fold: Fold }): void => {
    ({ file, fold } = event);
    const hasBothSides = file.status !== 'added' && file.status !== 'deleted';
    rows = new HunkRows(index.nextId, paint, sideBySide && hasBothSides);
    emit(fileStart(file, index.nextId, fold, heading));
  };

  const writeText = (text: string): void => {
    // The data of a binary patch tells a reader nothing.
    if (file?.binary || (!isInText && text.trim() === '')) return;
    if (!isInText) emit('<pre class="between"><code>');
    isInText = true;
    for (const line of splitLines(text)) emit(endedLine(line, escapeHtml));
  };

  const writeHunk = (hunk: JoinedHunk): void => {
    const height = hunk.blocks.reduce(
      (sum, { before, after }) =>
        sum +
        (sideBySide || before === after
          ? Math.max(before.length, after.length)
          : before.length + after.length),
      0,
    );
    const isClosed = fold !== 'open';
    const isLate = isClosed || rowCount >= EAGER_ROWS;
    emit(rows.html(hunk, isLate ? ` class="late" style="--rows:${digits(height)}"` : ''));
    if (!isClosed) rowCount += height;
  };

  return {
    write(event) {
      if (event.type !== 'text') closeText();
      if (event.type === 'text') writeText(event.text);
      else if (event.type === 'joined-hunk') writeHunk(event);
      else closeFile(event.type === 'file-end' ? event : undefined);
      if (event.type === 'revision') {
        emit(revisionHtml(event));
        heading = 'h3';
      }
      if (event.type === 'folded-file') openFile(event);
    },
    pause: closeText,
    end() {
      closeText();
      closeFile();
      emit(index.html(countsHtml(totals)));
    },
  };
}

function nameOf({ oldPath, newPath, git }: FileEvent): string {
  // Outside git's format the paths keep their prefixes, which would look like a move.
  if (!git && oldPath?.startsWith('a/') && newPath === `b/${oldPath.slice(2)}`)
    return newPath.slice(2);
  if (oldPath && newPath && oldPath !== newPath) return `${oldPath} → ${newPath}`;
  const path = newPath ?? oldPath ?? '';
  return path === '' ? 'Unnamed file' : path;
}

/** What the header says of a file, beside its names. */
function badgesOf(file: FileEvent): string[] {
  const { status, similarity, dissimilarity, oldMode, newMode } = file;
  return [
    status !== 'modified' && status,
    similarity !== undefined && similarity < 100 && `${similarity}% alike`,
    dissimilarity !== undefined && `${dissimilarity}% rewritten`,
    file.combined && 'merge',
    file.binary && 'binary',
    status === 'added' && newMode === '100755' && 'executable',
    oldMode && newMode && oldMode !== newMode
      ? `mode ${oldMode} → ${newMode}`
      : KINDS_OF_MODE[newMode ?? oldMode ?? ''],
  ].filter((badge) => typeof badge === 'string');
}

function countsHtml({ added, deleted }: Counts): string {
  return `<span class="counts">${span('added', `+${added}`)} ${span('deleted', `−${deleted}`)}</span>`;
}

function fileStart(file: FileEvent, id: string, fold: Fold, heading: string): string {
  const name = `<${heading}>${escapeHtml(nameOf(file))}</${heading}>`;
  const reasons = fold === 'generated' || fold === 'large' ? [fold] : [];
  const badges = [...badgesOf(file), ...reasons].map((badge) =>
    span(badge === 'added' || badge === 'deleted' ? `badge ${badge}` : 'badge', badge),
  );
  const times = [file.oldTime, file.newTime].filter(Boolean).join(' → ');
  const facts = badges.join('') + (times && span('facts', times));
  const classes = file.combined ? 'file diff merge' : 'file diff';
  const top =
    fold === 'empty'
      ? `<header>${name}${facts}</header>`
      : foldStart(name + facts, fold === 'open');
  return `<section class="${classes}" id="${id}">${top}\n`;
}

function revisionHtml(revision: RevisionEvent): string {
  const { id, summary, body, date, timezone, refs = [], parents = [] } = revision;
  const merged =
    parents.length > 1 ? [`merge of ${parents.map((each) => shortId(each)).join(', ')}`] : [];
  const facts =
    span('author', signature(revision)) +
    `<span title="${escapeLabel(date ?? '')}">${escapeHtml(dayOf(date, timezone))}</span>` +
    `<span class="id" title="${escapeLabel(id)}">${escapeHtml(shortId(id))}</span>` +
    [...merged, ...refs].map((badge) => span('badge', badge)).join('');
  const message = body && `<pre>${escapeHtml(body)}</pre>`;
  const heading = `<h2>${escapeHtml(summary.trim() === '' ? 'No message' : summary)}</h2>`;
  return `<article class="revision">${heading}<p>${facts}</p>${message}</article>\n`;
}
