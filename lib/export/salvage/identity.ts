// A copy often lacks the two files that say what archive it is: one is hidden, and the other has a
// sign in its path that a URL escapes. Its folders and revisions tell as well.
import { join } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';
import { isArchiveName, isLevel } from '../../../streams/tla/names.js';
import { type ArchiveIdentity, readArchiveName, readLayout } from '../../arch/archive/layout.js';
import {
  allVersions,
  isVersion,
  nestedFolder,
  nestedListings,
} from '../../arch/archive/listings.js';
import type { Notify } from '../../arch/archive/notices.js';
import { unpackTarball } from '../../arch/changeset/tarball.js';
import { listFolder, readOptional } from '../../system/files.js';
import { attempt, repairNotice, startOf } from './damage.js';

export function recoverIdentity(path: string, notify: Notify): ArchiveIdentity {
  function recover<Value extends string>(
    what: string,
    read: () => Value,
    infer: () => Value,
  ): Value {
    const stated = attempt(read);
    if (!(stated instanceof RevstreamError)) return stated;
    const inferred = infer();
    notify(repairNotice(stated, `the archive's contents show that its ${what} is ${inferred}`));
    return inferred;
  }
  const flat = listFolder(path).filter(isVersion);
  const layout = flat.length > 0 ? 'flat' : 'nested';
  const versionFolders = (): [string, string][] =>
    layout === 'flat'
      ? flat.map((version) => [version, join(path, version)])
      : allVersions(nestedListings([path])).map((version) => [
          version,
          nestedFolder(path, version),
        ]);
  return {
    name: recover(
      'name',
      () => readArchiveName(path),
      () => findName(path, versionFolders()),
    ),
    layout: recover(
      'layout',
      () => readLayout(path),
      () => layout,
    ),
  };
}

function findName(path: string, versionFolders: [string, string][]): string {
  for (const [version, folder] of versionFolders) {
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
