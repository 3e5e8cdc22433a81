// The categories, branches and versions that an archive's or a library's folders hold.
import { join } from 'node:path';
import {
  compareArchNames,
  isArchName,
  parseArchName,
  versionFolders,
} from '../../../streams/tla/names.js';
import type { ArchiveLayout } from './layout.js';
import { listNames, type Notify } from './notices.js';

export interface Listings {
  categories: () => string[];
  branches: (category: string) => string[];
  versions: (branch: string) => string[];
}

function categoryOf(name: string): string {
  return name.split('--', 1).join('');
}

function branchOf(version: string): string {
  return version.slice(0, version.lastIndexOf('--'));
}

/** Each of `names` once, in Arch's order. */
export function inOrder(names: Iterable<string>): string[] {
  return [...new Set(names)]
    .map((name) => ({ name, parts: parseArchName(name) }))
    .sort((a, b) => compareArchNames(a.parts, b.parts))
    .map(({ name }) => name);
}

export const isLocalName = (name: string): boolean => !name.includes('@') && isArchName(name);
export const isVersion = (name: string): boolean =>
  isLocalName(name) && isArchName(name, 'version');

/** Where a version lies under the root of nested folders. */
export function nestedFolder(root: string, version: string): string {
  return join(root, ...versionFolders(parseArchName(version, 'version')));
}

/** Lists folders that nest as category, branch and version, under any of `roots`. */
export function nestedListings(roots: readonly string[], notify?: Notify): Listings {
  const list = (
    kind: 'category' | 'branch' | 'version',
    folders: string[],
    belongs: (name: string) => boolean,
  ): string[] =>
    inOrder(roots.flatMap((root) => listNames(join(root, ...folders), kind, belongs, notify)));
  return {
    categories: () =>
      list('category', [], (name) => isLocalName(name) && name === categoryOf(name)),
    branches: (category) =>
      list(
        'branch',
        [category],
        (name) => isLocalName(name) && categoryOf(name) === category && !/--\d/.test(name),
      ),
    versions: (branch) =>
      list(
        'version',
        [categoryOf(branch), branch],
        (name) => isVersion(name) && branchOf(name) === branch,
      ),
  };
}

/** Lists one folder of versions. It is read once, so a walk over many versions stays linear. */
function flatListings(root: string, notify: Notify | undefined): Listings {
  let index: Map<string, Map<string, string[]>> | undefined;
  const read = (): NonNullable<typeof index> => {
    if (index) return index;
    index = new Map();
    for (const version of inOrder(listNames(root, 'version', isVersion, notify))) {
      const branches = index.get(categoryOf(version)) ?? new Map<string, string[]>();
      const versions = branches.get(branchOf(version)) ?? [];
      versions.push(version);
      index.set(categoryOf(version), branches.set(branchOf(version), versions));
    }
    return index;
  };
  return {
    categories: () => [...read().keys()],
    branches: (category) => [...(read().get(category)?.keys() ?? [])],
    versions: (branch) => read().get(categoryOf(branch))?.get(branch) ?? [],
  };
}

export function folderListings({
  layout,
  path,
  notify,
}: Pick<ArchiveLayout, 'layout' | 'path' | 'notify'>): Listings {
  return layout === 'flat' ? flatListings(path, notify) : nestedListings([path], notify);
}

export function allVersions({ categories, branches, versions }: Listings): string[] {
  return categories().flatMap(branches).flatMap(versions);
}

/** The full names of an archive's revisions: version by version, oldest first in each. */
export function* archiveRevisions(folder: ArchiveLayout): Generator<string> {
  for (const local of allVersions(folderListings(folder))) {
    const version = `${folder.name}/${local}`;
    for (const level of folder.levels(version)) yield `${version}--${level}`;
  }
}
