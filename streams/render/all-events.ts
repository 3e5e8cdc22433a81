import type { LineEvent } from '../core/tokens.js';
import type { AnnotationEvent, NoticeEvent } from '../history/events.js';
import type { LogEvent } from '../log/events.js';
import type { ChangeEvent, EntryEvent, VersionEvent } from '../tla/events.js';

/** Any event of any stage. */
export type RevstreamEvent =
  LogEvent | EntryEvent | ChangeEvent | VersionEvent | LineEvent | AnnotationEvent | NoticeEvent;
