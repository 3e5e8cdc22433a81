import { checkOptions, type OptionKinds, STAGE_OPTIONS } from '../../../streams/core/arguments.js';
import { eventSource, type Source } from '../../../streams/core/node/source.js';
import type { StageOptions } from '../../../streams/core/options.js';
import type { EntryEvent } from '../../../streams/tla/events.js';
import { inBatches } from '../../system/batches.js';
import { checkPath } from '../../system/files.js';
import { type InventoryScope, walkInventory } from './walk.js';

export interface InventoryOptions extends InventoryScope, StageOptions {
  /** Ask tla itself, rather than read the folder. */
  tla?: boolean | undefined;
}

const OPTIONS: OptionKinds<InventoryOptions> = {
  ...STAGE_OPTIONS,
  tla: 'other',
  all: 'other',
  nested: 'other',
};

const TLA_ARGUMENTS = ['inventory', '-tspbju', '-B', '--kind', '--ids', '--untagged'];

/** An `entry` for each name under `folder`, in tla's order. */
export function readInventory(folder = '.', options: InventoryOptions = {}): Source<EntryEvent> {
  folder = checkPath('the folder', folder);
  options = checkOptions('readInventory', options, OPTIONS);
  return eventSource((signal) => inventoryBatches(folder, { ...options, signal }), options);
}

export function inventoryBatches(
  folder: string,
  options: InventoryOptions,
): AsyncGenerator<EntryEvent[]> {
  return options.tla ? askTla(folder, options) : inBatches(walkInventory(folder, options));
}

async function* askTla(
  cwd: string,
  { all, nested, signal }: InventoryOptions,
): AsyncGenerator<EntryEvent[]> {
  const { parseBatches } = await import('../../../streams/core/run.js');
  const { openInventoryParser } = await import('../../../streams/tla/inventory.js');
  const { streamTla } = await import('../../system/tla.js');
  const args = [...TLA_ARGUMENTS, ...(all ? ['--all'] : []), ...(nested ? ['--nested'] : [])];
  for await (const batch of parseBatches(openInventoryParser, streamTla(args, { cwd, signal }))) {
    yield batch.filter((event) => event.type === 'entry');
  }
}
