// Nothing separates patch logs in a row, and a body is free text. So the start of a log is told by
// the headers that tla itself writes, which a body that merely looks like headers lacks.
import { isArchName, isFullRevision, levelOf, previousLevel, versionOf } from '../../tla/names.js';
import { claimedId, findField, type HeaderBlock } from './headers.js';

const OPENING = 'Revision: ';

/** What tla writes after `Revision`, in this order. */
const OPENING_KEYS = ['archive', 'creator', 'date', 'standard-date'];
export const TLA_KEYS: readonly string[] = [...OPENING_KEYS, 'new-patches'];

/**
 * Where in a line a log may start, or -1. It starts past the first column when the body before it
 * lacks its final line feed.
 */
export function findOpening(text: string): number {
  if (!text.includes(OPENING)) return -1;
  const at = text.lastIndexOf(OPENING);
  return at === 0 || isArchName(text.slice(at + OPENING.length).trim(), 'revision') ? at : -1;
}

/** Which of tla's own headers the block has. */
export function tlaKeysOf(block: HeaderBlock): string[] {
  return TLA_KEYS.filter((key) => findField(block, key));
}

/** Whether these are a log's headers, damaged or not. `previousKeys` are those of the log before. */
export function startsLog(
  block: HeaderBlock,
  previousKeys: readonly string[] | undefined,
): boolean {
  const keys = tlaKeysOf(block);
  if (keys.length === TLA_KEYS.length) return true;
  if (!previousKeys) {
    return keys.length > 1 || isArchName(findField(block, 'revision')?.value ?? '', 'revision');
  }
  const id = claimedId(block);
  if (!isFullRevision(id)) return false;
  // Logs that another program wrote may lack some of tla's headers, but then they all do.
  if (previousKeys.every((key) => keys.includes(key))) return true;
  return keys.length > 2 && (findField(block, 'new-patches')?.value.includes(id) ?? false);
}

/**
 * Whether these headers, which no empty line ended, are the start of a log that was cut off. A body
 * may end in the like, so they must be all of tla's first five, or be for the revision next to
 * `previousId`.
 */
export function isCutOffLog(block: HeaderBlock, previousId: string | undefined): boolean {
  const [revision, ...rest] = block.fields;
  if (!revision || !isArchName(revision.value, 'revision')) return false;
  if (OPENING_KEYS.every((key, index) => rest[index]?.key === key)) return true;
  const hasSecondLine = rest.length > 0 || block.stray !== undefined;
  if (previousId === undefined || !hasSecondLine) return false;
  const [level, other] = [levelOf(revision.value), levelOf(previousId)];
  return (
    rest.every(({ key }, index) => key === OPENING_KEYS[index]) &&
    versionOf(previousId).endsWith(`/${versionOf(revision.value)}`) &&
    (previousLevel(level) === other || previousLevel(other) === level)
  );
}

/** Whether only the empty line is missing, as it is once a log without a body has been trimmed. */
export function looksComplete(block: HeaderBlock, isLastLineEnded: boolean): boolean {
  if (!findField(block, 'new-patches') || !findField(block, 'summary')) return false;
  return isLastLineEnded || block.fields.at(-1)?.key === 'keywords';
}
