import { join } from 'node:path';
import { compareLevels } from '../../../streams/tla/names.js';
import { inScratchFolder } from '../../system/scratch.js';
import { listWithTla, runTla } from '../../system/tla.js';
import { ArchChangeset } from '../changeset/changeset.js';
import { type Members, readFolder } from '../changeset/members.js';
import { readLogFile } from './folder.js';
import { inOrder } from './listings.js';
import { type ArchiveReader } from './reader.js';
import { ArchStorage, type ArchStorageOptions } from './storage.js';

/** Registered archives, read through tla. This is the way to those that are not on this machine. */
export class ArchTlaStorage extends ArchStorage {
  protected async listArchives(): Promise<string[]> {
    return (await listWithTla(['archives', '--names'], { signal: this.options?.signal })).sort();
  }

  protected async openArchive(
    archive: string,
    signal: AbortSignal | undefined,
  ): Promise<ArchiveReader | undefined> {
    const isKnown = (await this.listArchives()).includes(archive);
    return isKnown ? tlaReader(archive, { ...this.options, signal }) : undefined;
  }
}

export function tlaReader(archive: string, options: ArchStorageOptions): ArchiveReader {
  const { signal } = options;
  // An archive's name may start with a dash, so it is always an option's value.
  const argumentsFor = (command: string, ...rest: string[]): string[] => [
    command,
    '-A',
    archive,
    ...rest,
  ];
  const list = (command: string, ...name: string[]): Promise<string[]> =>
    listWithTla(argumentsFor(command, ...name), { signal });

  const fetch = (command: string, ...rest: string[]): Promise<Members> =>
    inScratchFolder(async (cwd) => {
      await runTla(argumentsFor(command, ...rest, 'fetched'), { cwd, signal });
      return readFolder(join(cwd, 'fetched'), options);
    });
  const log: ArchiveReader['log'] = async (revision) => {
    const bytes = await runTla(argumentsFor('cat-archive-log', revision), { signal });
    return readLogFile(bytes, `${archive}/${revision}`, options);
  };

  return {
    categories: async () => inOrder(await list('categories')),
    branches: async (category) => inOrder(await list('branches', category)),
    versions: async (branch) => inOrder(await list('versions', branch)),
    levels: async (version) => (await list('revisions', version)).sort(compareLevels),
    log,
    changeset: async (revision) => {
      if (revision.endsWith('--base-0') && (await log(revision)).kind === 'import')
        return undefined;
      return new ArchChangeset(await fetch('get-changeset', revision), `${archive}/${revision}`);
    },
    tree: (revision) => fetch('get', '--silent', '--no-pristine', '--no-greedy-add', revision),
  };
}
