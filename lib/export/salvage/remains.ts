// Every revision that the archives are known to have had, whether or not anything is left of it.
import { join } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';
import {
  archiveOf,
  compareLevels,
  isFullRevision,
  isLevel,
  levelOf,
  previousLevel,
  versionOf,
} from '../../../streams/tla/names.js';
import type { ArchiveReadOptions } from '../../arch/archive/folder.js';
import { ArchiveLayout } from '../../arch/archive/layout.js';
import {
  allVersions,
  folderListings,
  isLocalName,
  isVersion,
} from '../../arch/archive/listings.js';
import { type Notify, unheard } from '../../arch/archive/notices.js';
import { listFolder } from '../../system/files.js';
import { checkFolder, type Sources } from '../sources.js';
import { startOf } from './damage.js';
import { recoverIdentity } from './identity.js';
import { SalvagedVersion } from './salvaged-version.js';

type Settings = ArchiveReadOptions & { onNotice: Notify };

/** The levels of each version, by its full name. */
type Levels = Map<string, Set<string>>;

/** One stray folder, such as `patch-20050101`, must not stand for millions of revisions. */
const MAX_MISSING = 50_000;

/** Yields after each log that it reads. */
export function* listRemains(
  paths: readonly string[],
  options: Settings,
): Generator<void, Sources> {
  const notify = options.onNotice;
  const copies = paths.map((path) => {
    checkFolder(path);
    return new ArchiveLayout(path, recoverIdentity(path, notify), notify);
  });
  const levels: Levels = new Map();
  const implied: string[] = [];
  for (const copy of copies) {
    for (const local of allVersions(folderListings(copy))) {
      const version = `${copy.name}/${local}`;
      levels.set(version, new Set([...(levels.get(version) ?? []), ...copy.levels(version)]));
      const indexed = indexedIn(copy.versionFolder(version)).filter(isLevel);
      for (const level of indexed) implied.push(`${version}--${level}`);
    }
    reportAbsentFolders(copy.path, copy.layout === 'flat' ? 1 : 3, notify);
  }

  let missing = 0;
  function addWithEarlier(revision: string): void {
    const known = isFullRevision(revision) && levels.get(versionOf(revision));
    for (let level = levelOf(revision); known && !known.has(level); level = before(level)) {
      known.add(level);
      if (++missing <= MAX_MISSING) continue;
      const reason = `more than ${MAX_MISSING} revisions are missing, if ${revision} ever existed`;
      throw new RevstreamError('LIMIT_EXCEEDED', reason);
    }
  }
  // Only a tag or a merge may show that a version went on. Repairs wait to be told
  // until it is known which revisions are wanted.
  for (const [id, source] of sourcesOf(copies, levels, { ...options, onNotice: unheard })) {
    addWithEarlier(`${versionOf(id)}--${before(levelOf(id))}`);
    addWithEarlier(source.continuationOf(id) ?? '');
    source.readLog(id).merged?.forEach(addWithEarlier);
    yield;
  }
  implied.forEach(addWithEarlier);
  return sourcesOf(copies, levels, options);
}

/** The latest level that surely came before this one. */
const before = (level: string): string => previousLevel(level) ?? 'base-0';

function sourcesOf(copies: ArchiveLayout[], levels: Levels, options: Settings): Sources {
  const sources: Sources = new Map();
  for (const [version, known] of levels) {
    const list = [...known].sort(compareLevels);
    const [first, ...others] = copies.filter(({ name }) => name === archiveOf(version));
    if (!first) continue;
    const source = new SalvagedVersion([first, ...others], list, options);
    for (const level of list) sources.set(`${version}--${level}`, source);
  }
  return sources;
}

/** What the saved indexes of a folder name: tla's `.listing`, and a web server's page. */
function indexedIn(folder: string): string[] {
  const read = (name: string): string => startOf(join(folder, name), 2 ** 23);
  const links = read('index.html').match(/(?<=href="(?:\.\/)?)[^"/]+(?=\/(?:index\.html)?")/gi);
  return [...(read('.listing').match(/^\S+(?=\r?$)/gm) ?? []), ...(links ?? [])];
}

/** Of a category, branch or version that a download never entered, not one level is known. */
function reportAbsentFolders(folder: string, depth: number, notify: Notify): void {
  const present = listFolder(folder);
  for (const name of new Set([...present, ...indexedIn(folder)].filter(isLocalName))) {
    const path = join(folder, name);
    const report = (reason: string): void =>
      notify({ type: 'notice', code: 'NOT_EXPORTED', message: `${path}: ${reason}`, path });
    if (!present.includes(name)) report('the index names this folder, but it is missing');
    else if (depth > 1) reportAbsentFolders(path, depth - 1, notify);
    else if (isVersion(name) && !listFolder(path).some(isLevel)) report('it holds no revision');
  }
}
