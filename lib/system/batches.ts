const BATCH_SIZE = 512;

/**
 * Batches of what synchronous reads produce. The event loop gets a turn after each, and the items
 * before an error are yielded before it.
 */
export async function* inBatches<Item>(items: Iterable<Item>): AsyncGenerator<Item[]> {
  const batch: Item[] = [];
  try {
    for (const item of items) {
      if (batch.push(item) < BATCH_SIZE) continue;
      yield batch.splice(0);
      await new Promise((resolve) => setImmediate(resolve));
    }
  } catch (error) {
    if (batch.length > 0) yield batch;
    throw error;
  }
  if (batch.length > 0) yield batch;
}
