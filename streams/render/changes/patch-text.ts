// Revisions and diffs as the lines of a patch, for any output to mark up.
import type { Emit } from '../../core/core.js';
import type { FileEvent, HunkEvent, HunkLine } from '../../diff/events.js';
import { formatFileHeader } from '../../diff/syntax/file-header-text.js';
import { formatHunkHeader, NO_NEWLINE_NOTICE } from '../../diff/syntax/hunk-header.js';
import type { RevisionEvent } from '../../log/events.js';
import type { PatchEvent, View } from '../renderer.js';
import { signature } from '../text/labels.js';

/** The ends of the `patch_*` class names. */
export type PatchPart = 'add' | 'del' | 'line' | 'meta' | 'mod' | 'orig' | 'revision';

/** Marks up one line's text, which has no line end. */
export type PaintPart = (part: PatchPart | undefined, text: string) => string;

export const PART_OF_LINE = { add: 'add', delete: 'del', context: undefined } as const;

const MARKERS = { add: '+', delete: '-', context: ' ' };

export const markerOf = (line: HunkLine): string => line.markers ?? MARKERS[line.kind];

export const noticeOf = (line: HunkLine): string =>
  line.notice?.text.trimEnd() ?? NO_NEWLINE_NOTICE;

export const hunkLine = (hunk: HunkEvent): string => hunk.header ?? formatHunkHeader(hunk);

/** Marks up a line and ends it. The CR of a CRLF belongs to the line's end, outside the markup. */
export function endedLine(text: string, paint: (text: string) => string): string {
  return text.endsWith('\r') ? `${paint(text.slice(0, -1))}\r\n` : `${paint(text)}\n`;
}

export function splitLines(text: string): string[] {
  const lines = text.split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

function madeHeader(file: FileEvent): string {
  const { opening, labels } = formatFileHeader(file);
  return file.binary ? opening : opening + labels;
}

function headerLines(file: FileEvent): { part: PatchPart; text: string }[] {
  return splitLines(file.header ?? madeHeader(file)).map((text) => {
    if (text.startsWith('--- ')) return { part: 'orig', text };
    return { part: text.startsWith('+++ ') ? 'mod' : 'meta', text };
  });
}

export function openPatchText(emit: Emit<string>, paint: PaintPart): View<PatchEvent> {
  const line = (part: PatchPart | undefined, text: string): string =>
    endedLine(text, (content) => paint(part, content));
  const plain = (texts: string[]): string => texts.map((text) => line(undefined, text)).join('');
  let gap = '';

  const revisionText = (revision: RevisionEvent): string => {
    const { system, id, date, summary, body } = revision;
    const message = splitLines(body ? `${summary}\n\n${body}` : summary);
    return (
      line('revision', `${system === 'git' ? 'commit' : 'revision'} ${id}`) +
      plain([`Author: ${signature(revision)}`, ...(date ? [`Date:   ${date}`] : []), '']) +
      plain([...message.map((text) => text && `    ${text}`), ''])
    );
  };

  const hunkText = (hunk: HunkEvent): string => {
    let text = hunk.continued ? '' : line('line', hunkLine(hunk));
    for (const each of hunk.lines) {
      text += line(PART_OF_LINE[each.kind], markerOf(each) + each.text);
      if (each.noNewline) text += line('meta', noticeOf(each));
    }
    return text;
  };

  return {
    write(event) {
      if (event.type === 'revision') emit(gap + revisionText(event));
      else if (event.type === 'hunk') emit(hunkText(event));
      else if (event.type === 'text') emit(plain(splitLines(event.text)));
      else if (event.type === 'file') {
        for (const { part, text } of headerLines(event)) emit(line(part, text));
      }
      gap = event.type === 'file-end' ? '\n' : '';
    },
  };
}
