import type { RevstreamError } from '../../../streams/core/error.js';
import type { NoticeEvent } from '../../../streams/core/notice.js';
import { readOptional } from '../../system/files.js';
import { isDamage } from '../sources.js';

/** What a read gives, or the damage that stopped it. */
export function attempt<Result>(read: () => Result): Result | RevstreamError {
  try {
    return read();
  } catch (error) {
    if (isDamage(error)) return error;
    throw error;
  }
}

/** The first bytes of what should be a short text, though anything may be in its place. */
export function startOf(path: string, length: number): string {
  const bytes = attempt(() => readOptional(path));
  return Buffer.isBuffer(bytes) ? bytes.toString('latin1', 0, length) : '';
}

export function repairNotice({ message, path }: RevstreamError, remedy: string): NoticeEvent {
  const place = path === undefined ? {} : { path };
  return { type: 'notice', code: 'REPAIRED', message: `${message}; ${remedy}`, ...place };
}
