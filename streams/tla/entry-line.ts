import { checkArgument } from '../core/arguments.js';
import { encodeText } from '../core/input/encoding.js';
import { escapePika } from './escapes.js';
import type { EntryCategory, EntryEvent, EntryKind } from './events.js';

export const CATEGORY_LETTERS = {
  source: 'S',
  precious: 'P',
  backup: 'B',
  junk: 'J',
  unrecognized: 'U',
  tree: 'T',
} satisfies Record<EntryCategory, string>;
export const KIND_LETTERS = { file: 'r', directory: 'd', symlink: '>' } satisfies Record<
  EntryKind,
  string
>;

export const NO_ID = '???';

/** An entry as `tla inventory` prints it, without the line feed. */
export function formatEntry(entry: Omit<EntryEvent, 'type'>): string {
  const { path, category, kind, untagged, id, encoding } = checkArgument(
    'the entry',
    entry,
    'object',
  );
  checkArgument('its path', path, 'string');
  const classColumn = category ? CATEGORY_LETTERS[category] + (untagged ? '? ' : '  ') : '';
  const kindColumn = kind ? `${KIND_LETTERS[kind]} ` : '';
  const escaped = escapePika(encoding === undefined ? path : encodeText(path, encoding));
  return `${classColumn}${kindColumn}${escaped}\t${id ?? NO_ID}`;
}
