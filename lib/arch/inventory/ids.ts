// The id of a name that is classed as source. Its prefix tells where it came from.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { EntryKind } from '../../../streams/tla/events.js';
import { listFolder, readOptional } from '../../system/files.js';
import type { IdMethod } from './rules.js';
import { lineAt, readTagline } from './tagline.js';

const IDS_FOLDER = '.arch-ids';

const IN_CONTROL_FOLDER = /(?:^|\/)\{arch\}(?:(?:\/[a-zA-Z=][^/~]*)*|\/\.arch-project-tree)$/;
const NOT_GRAPHIC = /[^!-~]/g;

/** Makes an id one word of printable ASCII. */
function cleanId(id: string): string {
  let end = id.length;
  while (end > 0 && !(id.charCodeAt(end - 1) > 0x20 && id.charCodeAt(end - 1) < 0x7f)) end--;
  return id.slice(0, end).replace(NOT_GRAPHIC, '_');
}

function readId(prefix: string, path: string): string | undefined {
  const bytes = readOptional(path);
  return bytes && cleanId(prefix + lineAt(bytes.toString('latin1'), 0));
}

/** Finds the ids of one folder's entries. */
export class FolderIds {
  readonly #folder: string;
  readonly #method: IdMethod;
  readonly #isIdsFolder: boolean;
  /** Listed once, which spares each file three failed attempts to open an id file. */
  readonly #idFiles: Set<string>;

  constructor(folder: string, method: IdMethod) {
    this.#folder = folder;
    this.#method = method;
    this.#isIdsFolder = basename(folder) === IDS_FOLDER;
    const ids = `${folder}/${IDS_FOLDER}`;
    this.#idFiles = new Set(method !== 'names' && existsSync(ids) ? listFolder(ids) : []);
  }

  /** `path` is the entry's path from where the inventory began. */
  idOf(name: string, path: string, kind: EntryKind): string | undefined {
    if (this.#method === 'names') return `?./${path}`;
    if (IN_CONTROL_FOLDER.test(path)) return cleanId(`A_./${path}`);
    if (name === IDS_FOLDER) return cleanId(`D_./${path}`);
    const location = `${this.#folder}/${name}`;
    if (this.#isIdsFolder) return readId('E_', location);
    if (kind === 'directory') {
      const ids = new FolderIds(location, this.#method);
      return (
        ids.#read('x_', '=id') ??
        ids.#read('a_', '=all', './.') ??
        ids.#read('w_', '=default', './.')
      );
    }
    if (this.#idFiles.size === 0) return this.#readTag(location, name, kind);
    return (
      this.#read('x_', `${name}.id`) ??
      this.#read('a_', '=all', name) ??
      this.#readTag(location, name, kind) ??
      this.#read('w_', '=default', name)
    );
  }

  /** The id that untagged source gets from its path. */
  idOfUntagged(path: string): string {
    return cleanId(`${this.#idFiles.has('=dont-care') ? 'k' : '?'}_./${path}`);
  }

  #readTag(location: string, name: string, kind: EntryKind): string | undefined {
    if (kind !== 'file' || this.#method === 'explicit') return undefined;
    const tag = readTagline(location, this.#method === 'implicit' ? name : undefined);
    return tag && cleanId(`i_${tag}`);
  }

  #read(prefix: string, idFile: string, suffix = ''): string | undefined {
    if (!this.#idFiles.has(idFile)) return undefined;
    const id = readId(prefix, `${this.#folder}/${IDS_FOLDER}/${idFile}`);
    return id && id + suffix;
  }
}
