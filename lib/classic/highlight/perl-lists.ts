// Arguments where Perl takes a hash or a list.
import { RevstreamError } from '../../../streams/core/error.js';

export type Table<Value> = Readonly<Record<string, Value>>;

/** Names and their values, in turn. */
export type Pairs<Value> = (string | Value)[];

export function isTable<Value>(value: unknown): value is Table<Value> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** `map` and `forEach` give a callback an index and the array, which are no items of a list. */
export function withoutMapArguments(given: unknown[]): unknown[] {
  return typeof given[1] === 'number' && Array.isArray(given[2]) ? given.slice(0, 1) : given;
}

/** The entries of one table, or of a list of pairs, spread or in an array. */
export function entriesOf<Value>(method: string, given: unknown[]): [string, Value][] {
  const items = withoutMapArguments(given);
  const only = items.length === 1 ? items[0] : undefined;
  if (isTable<Value>(only)) return Object.entries(only);
  const list: unknown[] = Array.isArray(only) ? only : items;
  const entries: [string, Value][] = [];
  for (let at = 0; at < list.length; at += 2) {
    const [name, value] = [list[at], list[at + 1]];
    if (typeof name !== 'string' || value === undefined) {
      const reason = `${method} takes one table, or names that are each followed by a value`;
      throw new RevstreamError('BAD_OPTION', reason);
    }
    entries.push([name, value as Value]);
  }
  return entries;
}
