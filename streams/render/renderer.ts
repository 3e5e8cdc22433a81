// What the HTML, ANSI and XML renderers share: which events they take, and how they tell them apart.
import type { Core } from '../core/core.js';
import { quote, RevstreamError } from '../core/error.js';
import type { ProblemEvent } from '../core/problem.js';
import type { LineEvent } from '../core/tokens.js';
import type { AnnotationEvent, NoticeEvent } from '../history/events.js';
import type { GitLogEvent } from '../log/events.js';

export type PatchEvent = Exclude<GitLogEvent, ProblemEvent>;
export type NoteEvent = ProblemEvent | NoticeEvent;

/** What a renderer takes. One stream holds lines, or revisions and diffs, or annotations. */
export type RenderEvent = LineEvent | PatchEvent | AnnotationEvent | NoteEvent;

export interface View<Event> {
  write(event: Event): void;
  /** A note comes next, so what is held must be written. */
  pause?(): void;
  end?(): void;
}

/** One output's way with each family of events. Only the view that the input needs is opened. */
export interface Output {
  start?(): void;
  lines(): View<LineEvent>;
  patches(): View<PatchEvent>;
  annotations(): View<AnnotationEvent>;
  note(event: NoteEvent): void;
  end?(): void;
}

export function describeNote(event: NoteEvent): string {
  if (event.type === 'problem') return `line ${event.line}: ${event.message}`;
  const { path, message } = event;
  return path === undefined || message.includes(path) ? message : `${path}: ${message}`;
}

export function openRenderer(stage: string, output: Output): Core<RenderEvent, never> {
  let lines: View<LineEvent> | undefined;
  let patches: View<PatchEvent> | undefined;
  let annotations: View<AnnotationEvent> | undefined;
  let firstType: string | undefined;
  let isStarted = false;

  const start = (): void => {
    if (!isStarted) output.start?.();
    isStarted = true;
  };
  const choose = (type: string): Output => {
    if (firstType !== undefined) {
      throw new RevstreamError('BAD_EVENT', `${stage} cannot mix ${firstType} and ${type} events`);
    }
    firstType = type;
    start();
    return output;
  };
  const dispatch = (event: RenderEvent | undefined): void => {
    switch (event?.type) {
      case 'line':
        (lines ??= choose(event.type).lines()).write(event);
        return;
      case 'hunk':
      case 'file':
      case 'file-end':
      case 'text':
      case 'revision':
        (patches ??= choose(event.type).patches()).write(event);
        return;
      case 'annotation':
        (annotations ??= choose(event.type).annotations()).write(event);
        return;
      case 'problem':
      case 'notice':
        start();
        patches?.pause?.();
        output.note(event);
        return;
      default:
        throw new RevstreamError('BAD_EVENT', refusal(stage, event));
    }
  };
  // Checking each field of each event would cost more than rendering it.
  const explain = (error: unknown): unknown => {
    if (!(error instanceof TypeError)) return error;
    const reason = `${stage} got an event with a missing or wrong field (${error.message})`;
    return new RevstreamError('BAD_EVENT', reason, { cause: error });
  };

  return {
    write(event) {
      try {
        dispatch(event);
      } catch (error) {
        throw explain(error);
      }
    },
    end() {
      start();
      try {
        (lines ?? patches ?? annotations)?.end?.();
      } catch (error) {
        throw explain(error);
      }
      output.end?.();
    },
  };
}

function refusal(stage: string, input: unknown): string {
  if (typeof input === 'string' || input instanceof Uint8Array) {
    return `${stage} takes events, not text or bytes: put tokenizePerl() or another parser before it`;
  }
  const { type } = (input ?? {}) as { type?: unknown };
  const what = typeof type === 'string' ? `${quote(type)} events` : 'a value without a type';
  return `${stage} takes line, diff, revision and annotation events, not ${what}`;
}
