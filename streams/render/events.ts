import type { LineEvent } from '../core/tokens.js';
import type { FileDiffEvent } from '../diff/events.js';
import type { BunchEvent } from '../history/bunches/buncher.js';
import type { AnnotationEvent, AuthorsEvent, NoticeEvent } from '../history/events.js';
import type { FileChangeEvent } from '../history/file-changes.js';
import type { CheckpointEvent, RevisionDroppedEvent } from '../log/checkpoint.js';
import type { LogEvent } from '../log/events.js';
import type { ChangeEvent, EntryEvent, VersionEvent } from '../tla/events.js';

/** Any event of any stage. */
export type RevstreamEvent =
  | LogEvent
  | FileDiffEvent
  | EntryEvent
  | ChangeEvent
  | VersionEvent
  | LineEvent
  | AnnotationEvent
  | AuthorsEvent
  | BunchEvent
  | NoticeEvent
  | FileChangeEvent
  | CheckpointEvent
  | RevisionDroppedEvent;
