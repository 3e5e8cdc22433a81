// A copy often lacks the two files that say what archive it is: one is hidden, and the other has a
// sign in its path that a URL escapes. Its folders and revisions tell as well.
import { join } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';
import { isArchiveName, isLevel } from '../../../streams/tla/names.js';
import { type ArchiveIdentity, readArchiveName, readLayout } from '../../arch/archive/layout.js';
import {
  allVersions,
  folderListings,
  isVersion,
  nestedFolder,
} from '../../arch/archive/listings.js';
import type { Notify } from '../../arch/archive/notices.js';
import { unpackTarball } from '../../arch/changeset/tarball.js';
import { listFolder, readOptional } from '../../system/files.js';
import { attempt, repairNotice, startOf } from './damage.js';

export function recoverIdentity(path: string, notify: Notify): ArchiveIdentity {
  const stated = {
    name: attempt(() => readArchiveName(path)),
    layout: attempt(() => readLayout(path)),
  };
  const seen = listFolder(path).some(isVersion) ? 'flat' : 'nested';
  const layout = stated.layout instanceof RevstreamError ? seen : stated.layout;
  const name = stated.name instanceof RevstreamError ? findName(path, layout) : stated.name;
  for (const [fault, fact] of [
    [stated.name, `name is ${name}`],
    [stated.layout, `layout is ${layout}`],
  ] as const) {
    if (typeof fault === 'string') continue;
    notify(repairNotice(fault, `the archive's contents show that its ${fact}`));
  }
  return { name, layout };
}

function findName(path: string, layout: ArchiveIdentity['layout']): string {
  for (const version of allVersions(folderListings({ path, layout, notify: undefined }))) {
    const folder = layout === 'flat' ? join(path, version) : nestedFolder(path, version);
    for (const level of listFolder(folder).filter(isLevel)) {
      for (const file of listFolder(join(folder, level))) {
        const name = attempt(() => nameIn(join(folder, level, file), version, level));
        if (typeof name === 'string' && isArchiveName(name)) return name;
      }
    }
  }
  const reason = 'this is no Arch archive: no revision was found in it';
  throw new RevstreamError('BAD_ARCHIVE', reason, { path });
}

/** A log and a checksum file state it. A tarball has it in the path of the revision's own log. */
function nameIn(path: string, version: string, level: string): string | undefined {
  const bytes = path.endsWith('.tar.gz') && readOptional(path);
  if (!bytes) return /^(?:Archive|Signature-for): ([^\s/]+)[\s/]/m.exec(startOf(path, 4096))?.[1];
  const names = [...unpackTarball(bytes, path).keys()]
    .map((member) => member.split('/').slice(-4))
    .filter((parts) => parts[0] === version && parts[2] === 'patch-log' && parts[3] === level);
  // Another archive can have a revision of the same name, whose log came with a tag or a merge.
  return names.length === 1 ? names[0]?.[1] : undefined;
}
