import type { ProblemEvent } from '../core/problem.js';
import type { RevisionEvent } from '../core/revision.js';
import type { DiffEvent } from '../diff/events.js';

export type { ChangedPath, Header, RevisionEvent, Trailer } from '../core/revision.js';

export type ArchLogEvent = RevisionEvent | ProblemEvent;
export type GitLogEvent = RevisionEvent | DiffEvent;
export type LogEvent = ArchLogEvent | GitLogEvent;
