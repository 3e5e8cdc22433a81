import type { NoticeEvent } from '../events.js';

export function binaryNotice(path: string): NoticeEvent {
  return { type: 'notice', code: 'BINARY_SKIPPED', message: `${path} is binary; skipped`, path };
}

export function cutNotice(cause: string): NoticeEvent {
  const message = `the history is cut, so some lines have no revision: ${cause}`;
  return { type: 'notice', code: 'HISTORY_CUT', message };
}

export function skipNotice(message: string, path?: string): NoticeEvent {
  return { type: 'notice', code: 'SKIPPED', message, ...(path !== undefined && { path }) };
}
