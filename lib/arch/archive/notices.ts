// How whatever reads Arch tells of a folder, a log or a cached tree that it has to skip.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { NoticeEvent } from '../../../streams/core/notice.js';
import { listFolder } from '../../system/files.js';

export type Notify = (notice: NoticeEvent) => void;

export interface NoticeOptions {
  /** Told of each folder, log or cached tree that is skipped; `process.emitWarning` by default. */
  onNotice?: Notify | undefined;
}

/** Arch's own files, locks and scratch folders, and hidden ones. */
const BOOKKEEPING = /^(?:[.=]|,,|\+\+)/;

const warnProcess: Notify = ({ message, code }) =>
  process.emitWarning(message, { type: 'RevstreamWarning', code });

/** For a second pass over what another has told of. */
export const unheard: Notify = () => undefined;

/** Passes each notice on once, however often a folder is listed. */
export function notifier(onNotice: Notify = warnProcess): Notify {
  const told = new Set<string>();
  return (notice) => {
    if (told.has(notice.message)) return;
    told.add(notice.message);
    onNotice(notice);
  };
}

export function skipNotice(path: string, reason: string): NoticeEvent {
  return { type: 'notice', code: 'SKIPPED', message: `skipped ${path}: ${reason}`, path };
}

/**
 * The names in a folder that are those of a `kind`. `notify` hears of any other that could hold
 * history: a folder, or among logs a file too.
 */
export function listNames(
  folder: string,
  kind: 'archive' | 'category' | 'branch' | 'version' | 'revision' | 'patch log',
  belongs: (name: string) => boolean,
  notify?: Notify,
): string[] {
  return listFolder(folder).filter((name) => {
    if (belongs(name)) return true;
    if (!notify || BOOKKEEPING.test(name)) return false;
    const path = join(folder, name);
    if (kind === 'patch log' || !statSync(path, { throwIfNoEntry: false })?.isFile()) {
      notify(skipNotice(path, `no Arch ${kind} can have this name here`));
    }
    return false;
  });
}
