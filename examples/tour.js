// Inventory, annotate, highlighting and export to git, on the sample Arch project, read without tla.
import { execFileSync, spawnSync } from 'node:child_process';
import { createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { annotatePath, exportToGit, readInventory, renderAnsi, tokenizePerl } from 'revstream';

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

heading(
  'Export: the archive becomes a git repository',
  'export examples/sample/archive | git -C NEW-REPOSITORY fast-import',
);
const stream = await buffer(exportToGit([archive]));
if (spawnSync('git', ['--version']).error) {
  console.log(`Git is not installed, so these ${stream.length} bytes for it go unread.`);
} else {
  const repository = mkdtempSync(join(tmpdir(), 'revstream-tour-'));
  const git = (args, input) =>
    execFileSync('git', [`--git-dir=${repository}`, ...args], { input, encoding: 'utf8' });
  try {
    git(['init', '--quiet', '--bare']);
    git(['fast-import', '--quiet'], stream);
    process.stdout.write(git(['log', '--all', '--graph', '--format=%h %as %<(11)%an %s%d']));
  } finally {
    rmSync(repository, { recursive: true });
  }
}

heading('Highlight: Perl for a terminal', 'highlight examples/sample/tree/bin/tally');
await pipeline(
  createReadStream(join(tree, 'bin/tally')),
  tokenizePerl(),
  renderAnsi({ color }),
  show,
);
