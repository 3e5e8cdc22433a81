// To the diff parser, what `git show` or `git format-patch` prints above a diff is only text. Here
// the log parser makes a revision of it. What it cannot read stays text.
import type { Core, Emit } from '../../core/core.js';
import { runAll } from '../../core/run.js';
import type { GitLogEvent, RevisionEvent } from '../../log/events.js';
import { openGitLogParser } from '../../log/git/parser.js';
import { isMailLine } from '../../log/record/first-line.js';
import type { RenderEvent } from '../renderer.js';
import { splitLines } from './patch-text.js';

type Part = 'headers' | 'message' | 'mail' | 'oneline';

const COMMIT_LINE = /^commit [\da-f]{7,64}(?: |$)/;
const ONELINE = /^[\da-f]{7,64} \S/;
const SHOWN_HEADER = /^(?:commit|author|Author:|Merge:|(?:Author)?Date:) /;
const DATE_HEADERS = /^(?:Author|Commit)?Date: .*\n?/gm;
const MAX_RECORD_LENGTH = 1024 * 1024;

function partThatStarts(line: string, isFirst: boolean): Part | undefined {
  if (COMMIT_LINE.test(line)) return 'headers';
  if (isMailLine(line)) return 'mail';
  return isFirst && ONELINE.test(line) ? 'oneline' : undefined;
}

/** Undefined once the record is over. Notes and a list of files are left as text. */
function partThatGoesOn(part: Part, line: string): Part | undefined {
  if (part === 'headers') return line === '' ? 'message' : part;
  if (part === 'message') return line === '' || line.startsWith('    ') ? part : undefined;
  return part === 'mail' && line !== '---' && !isMailLine(line) ? part : undefined;
}

function revisionOf(text: string): RevisionEvent | undefined {
  const [event, ...more] = runAll<Buffer, GitLogEvent>(
    (emit) => openGitLogParser(emit, { onError: 'emit' }),
    [Buffer.from(text)],
  );
  const isWhole = event?.type === 'revision' && event.summary !== '' && more.length === 0;
  return isWhole ? event : undefined;
}

/** Headers that a heading does not show follow it as text: a signature's verdict, a relative date. */
function readRecord(text: string): RenderEvent[] {
  const dated = revisionOf(text);
  const revision = dated ?? revisionOf(text.replace(DATE_HEADERS, ''));
  if (!revision) return [{ type: 'text', text }];
  const headers = text.startsWith('commit ') ? splitLines(text.slice(0, text.indexOf('\n\n'))) : [];
  const isShown = (line: string): boolean =>
    SHOWN_HEADER.test(line) && (dated !== undefined || !line.match(DATE_HEADERS));
  const others = headers.filter((line) => !isShown(line));
  return [revision, { type: 'text', text: others.join('\n') }];
}

export function openCommitFinder(emit: Emit<RenderEvent>): Core<RenderEvent, RenderEvent> {
  let part: Part | undefined;
  let record = '';
  let isFirstLine = true;

  const release = (isComplete = true): void => {
    if (!isComplete) emit({ type: 'text', text: record });
    else if (record !== '') for (const event of readRecord(record)) emit(event);
    [part, record] = [undefined, ''];
  };

  const readLine = (line: string): void => {
    const wasInRecord = part !== undefined;
    part &&= partThatGoesOn(part, line);
    if (!part) {
      release();
      if (wasInRecord && line === '---') return;
      part = partThatStarts(line, isFirstLine);
    }
    isFirstLine = part === 'oneline';
    if (part) record += `${line}\n`;
    else emit({ type: 'text', text: `${line}\n` });
    if (record.length > MAX_RECORD_LENGTH) release(false);
  };

  return {
    write(event) {
      if (event.type === 'text' && typeof event.text === 'string') {
        splitLines(event.text).forEach(readLine);
        return;
      }
      release();
      isFirstLine = event.type === 'file-end';
      emit(event);
    },
    end: () => release(),
  };
}
