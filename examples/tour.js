// Inventory, annotate and highlighting on the sample Arch project, read without tla.
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { annotatePath, readInventory, renderAnsi, tokenizePerl } from 'revstream';

const tree = fileURLToPath(new URL('sample/tree', import.meta.url));
const archive = fileURLToPath(new URL('sample/archive', import.meta.url));
const color = !process.env.NO_COLOR;

function heading(title, command) {
  console.log(`\n== ${title}\n   npx revstream ${command}\n`);
}

async function show(rendered) {
  for await (const text of rendered) process.stdout.write(text);
}

// A reader that leaves early, as `head` does, is no failure.
process.stdout.on('error', (error) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

heading('Inventory: what each name in the tree is', 'inventory examples/sample/tree');
for await (const { category, kind, path, id } of readInventory(tree)) {
  console.log(`${category.padEnd(9)} ${kind.padEnd(10)} ${path.padEnd(18)} ${id ?? ''}`.trimEnd());
}

heading(
  'Annotate: who wrote each line, through a rename and a tag',
  'annotate examples/sample/tree/lib/Text/Tally.pm --archive examples/sample/archive',
);
await pipeline(
  annotatePath(join(tree, 'lib/Text/Tally.pm'), { archives: [archive] }),
  renderAnsi({ color: color && process.stdout.isTTY === true }),
  show,
);

heading('Highlight: Perl for a terminal', 'highlight examples/sample/tree/bin/tally');
await pipeline(
  createReadStream(join(tree, 'bin/tally')),
  tokenizePerl(),
  renderAnsi({ color }),
  show,
);
