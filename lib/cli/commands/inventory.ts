import { isatty } from 'node:tty';
import { printable } from '../../../streams/render/text/printable.js';
import { formatEntry } from '../../../streams/tla/entry-line.js';
import type { EntryEvent } from '../../../streams/tla/events.js';
import { inventoryBatches, type InventoryOptions } from '../../arch/inventory/read.js';
import { treeRoot } from '../../arch/inventory/tree-root.js';
import { isStandardInput } from '../io.js';
import { addExamples, type Command, formatOption } from '../program.js';
import { Progress } from '../progress.js';
import { addOutputFlag, save } from '../save.js';

interface Flags extends InventoryOptions {
  format: 'text' | 'ndjson';
  output?: string;
}

export function define(command: Command): void {
  command
    .summary('list the files of an Arch tree with their classes and ids')
    .description('List the files of an Arch tree with their classes and ids, as tla does.')
    .argument('[dir]', 'a tree, or a folder in one', '.')
    .addOption(formatOption('text', 'ndjson'))
    .option('--all', "list tla's control files too")
    .option('--nested', 'list what nested trees hold')
    .option('--tla', 'ask tla itself, rather than read the folder')
    .action(run);
  addOutputFlag(command);
  addExamples(command, 'revstream inventory ~/src/app', 'revstream inventory --format ndjson');
}

async function run(folder: string, flags: Flags): Promise<void> {
  treeRoot(folder);
  const format: (entry: EntryEvent) => string =
    flags.format === 'text' ? formatEntry : JSON.stringify;
  // Paths are escaped, but an id that is made from a name holds that name's controls.
  const isTerminal = isStandardInput(flags.output) && isatty(1);
  const progress = new Progress();
  async function* texts(): AsyncGenerator<string[]> {
    let count = 0;
    for await (const batch of inventoryBatches(folder, flags)) {
      const text = batch.map((entry) => `${format(entry)}\n`).join('');
      if (isTerminal) progress.clear();
      yield [isTerminal ? printable(text) : text];
      count += batch.length;
      progress.update(() => `${count} entries`);
    }
  }
  try {
    await save(texts(), flags);
  } finally {
    progress.clear();
  }
}
