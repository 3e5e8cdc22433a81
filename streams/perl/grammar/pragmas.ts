// The `use` and `no` statements that switch features.
import { featuresOfVersion, switchFeatures } from '../features.js';
import { matchEnd } from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import { scoutStatement } from '../scan/look-ahead.js';

const VERSION = /\s+v?5\.[\d._]+/y;
const FEATURE_PRAGMA = /\s+(?:feature|experimental)(?![\w:])/y;

/** Takes note of the statement whose first word, `use` or `no`, ends at `from`. */
export function notePragma(cursor: Cursor, isUsed: boolean, from: number): void {
  const { text } = cursor;
  const versionEnd = matchEnd(VERSION, text, from);
  const listAt = matchEnd(FEATURE_PRAGMA, text, from);
  if (isUsed && versionEnd > from) {
    cursor.features = featuresOfVersion(text.slice(from, versionEnd).trim());
  } else if (listAt > from) {
    const list = cursor.search(scoutStatement(), listAt);
    if (list !== undefined) cursor.features = switchFeatures(cursor.features, isUsed, list);
  }
}
