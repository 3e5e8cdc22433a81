// tla's inventory, made without tla. Names are read as latin1, one character for each byte.
import { type Dirent, readdirSync } from 'node:fs';
import { normalize } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';
import {
  decodeAs,
  DEFAULT_ENCODING,
  legacyEncodingOf,
} from '../../../streams/core/input/encoding.js';
import type { EntryEvent, EntryKind } from '../../../streams/tla/events.js';
import { fileError } from '../../system/files.js';
import { FolderIds } from './ids.js';
import type { PatternSet } from './pattern-set.js';
import {
  classOf,
  isExcluded,
  type NameClass,
  readFolderPatterns,
  readTreeRules,
  type TreeRules,
} from './rules.js';
import { findTreeRoot, isTreeRoot } from './tree-root.js';

export interface InventoryScope {
  /** List tla's control files too. */
  all?: boolean | undefined;
  /** List what nested trees hold. */
  nested?: boolean | undefined;
}

interface Folder {
  location: string;
  /** Its path in the inventory with a final slash; empty at the top. */
  prefix: string;
  rules: TreeRules;
}

const FOLDER_RULES = '.arch-inventory';
const NOT_ASCII = /[^\0-\x7f]/;
const CONTROL_FILE =
  /(?:^|\/)(?:\.arch-ids(?:\/(?:=id|[^/]*\.id))?|\{arch\}(?:\/[a-zA-Z=][^/~]*(?:\/[\da-zA-Z=][^/~]*)*|\/\.arch-project-tree)?|\.arch-inventory)$/;

/** The entries under `folder`, in tla's order, by the rules of the tree that holds it. */
export function* walkInventory(
  folder: string,
  options: InventoryScope = {},
): Generator<EntryEvent> {
  // A relative path stays relative: the kernel then has less to look up for each file.
  const location = normalize(folder);
  const rules = readTreeRules(findTreeRoot(location));
  // Nested generators would hand each entry up through every level.
  const open = [listEntries({ location, prefix: '', rules }, options)];
  for (let deepest; (deepest = open.at(-1));) {
    const { done, value } = deepest.next();
    if (done) open.pop();
    else if ('type' in value) yield value;
    else open.push(listEntries(value, options));
  }
}

/** One folder's entries, with each folder to enter at the place where its contents belong. */
function* listEntries(
  folder: Folder,
  options: InventoryScope,
): Generator<EntryEvent | Folder, void> {
  const { location, prefix, rules } = folder;
  const items = readFolder(location);
  const ownPatterns = items.some(({ name }) => name === FOLDER_RULES)
    ? readFolderPatterns(`${location}/${FOLDER_RULES}`)
    : undefined;
  const ids = new FolderIds(location, rules.method);
  // Whole paths are sorted, so "o/z" waits until after "o-x" and "o.c".
  const waiting: Folder[] = [];

  for (const item of items) {
    const { name } = item;
    const path = prefix + name;
    for (let next; (next = waiting.at(-1)) && next.prefix < path; waiting.pop()) yield next;
    const kind = kindOf(item);
    const isSpecial = kind === 'file' && !item.isFile();
    if (isSpecial || NOT_ASCII.test(name)) {
      yield entryOfBytes(path, isSpecial ? 'precious' : 'unrecognized', kind);
      continue;
    }
    const category = classify(name, path, rules.patterns, ownPatterns, options);
    if (category === undefined) continue;
    const entry: EntryEvent = { type: 'entry', path, category, kind, untagged: false, id: null };
    const inner = `${location}/${name}`;
    if (category === 'source' && kind === 'directory' && isTreeRoot(inner)) {
      entry.category = 'tree';
      entry.untagged = true;
      if (options.nested) {
        waiting.push({ location: inner, prefix: `${path}/`, rules: readTreeRules(inner) });
      }
    } else if (category === 'source') {
      identify(entry, name, kind, ids, rules);
      if (kind === 'directory' && entry.category === 'source') {
        waiting.push({ location: inner, prefix: `${path}/`, rules });
      }
    }
    yield entry;
  }
  yield* waiting.reverse();
}

function readFolder(location: string): Dirent[] {
  try {
    const items = readdirSync(location, { withFileTypes: true, encoding: 'latin1' });
    return items.sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOTDIR') throw fileError(error, location);
    throw new RevstreamError('NOT_FOUND', 'this is not a folder', { path: location });
  }
}

function kindOf(item: Dirent): EntryKind {
  if (item.isDirectory()) return 'directory';
  return item.isSymbolicLink() ? 'symlink' : 'file';
}

function entryOfBytes(rawPath: string, category: NameClass, kind: EntryKind): EntryEvent {
  const bytes = Buffer.from(rawPath, 'latin1');
  const encoding = legacyEncodingOf(bytes, DEFAULT_ENCODING);
  const path = decodeAs(bytes, encoding);
  return {
    type: 'entry',
    path,
    category,
    kind,
    untagged: false,
    id: null,
    ...(encoding && { encoding }),
  };
}

/** The class that a name alone gives; undefined for one that is hidden. */
function classify(
  name: string,
  path: string,
  treePatterns: PatternSet,
  ownPatterns: PatternSet | undefined,
  { all }: InventoryScope,
): NameClass | undefined {
  const treeBits = treePatterns.match(name);
  const ownBits = ownPatterns?.match(name) ?? 0;
  if (!all && isExcluded(treeBits | ownBits)) return undefined;
  if (CONTROL_FILE.test(path)) return 'source';
  if (name.startsWith('++')) return 'precious';
  if (name.startsWith(',,')) return 'junk';
  return classOf(ownBits) ?? classOf(treeBits) ?? 'unrecognized';
}

/** Gives an entry that is named like source its id, or else the class of untagged source. */
function identify(
  entry: EntryEvent,
  name: string,
  kind: EntryKind,
  ids: FolderIds,
  { untagged }: TreeRules,
): void {
  const { path } = entry;
  entry.id = ids.idOf(name, path, kind) ?? (untagged === 'source' ? ids.idOfUntagged(path) : null);
  // With --untagged, tla leaves as source, with no id, what it would else call unrecognized.
  if (entry.id !== null || untagged === 'unrecognized' || CONTROL_FILE.test(path)) return;
  entry.category = untagged;
  entry.untagged = true;
}
