import { isatty } from 'node:tty';
import { checkEncoding } from '../../../streams/core/encoding.js';
import { RevstreamError } from '../../../streams/core/error.js';
import type { HistoryEvent, PathChange } from '../../../streams/history/path-history.js';
import { describeRevision } from '../../../streams/history/revision-desc.js';
import { count } from '../../../streams/render/labels.js';
import { findTree, type FoundTree, type SystemOptions } from '../../arch/find-tree.js';
import { inBatches } from '../../system/batches.js';
import { kindAt } from '../../system/place.js';
import { print } from '../io.js';
import { addExamples, type Command, formatOption, warn, wholeNumber } from '../program.js';
import { Progress } from '../progress.js';
import { revisionRow, shownPath } from '../revision-row.js';
import { archiveOption, systemOption } from '../tree-flags.js';

interface Flags extends SystemOptions {
  format: 'text' | 'ndjson';
  maxCount?: number;
  oneVersion?: true;
  continuation: boolean;
  archive?: string[];
  encoding?: string;
}

export function define(command: Command): void {
  command
    .summary('list the revisions that changed a tree, a folder or a file')
    .description(
      'List the revisions that changed an Arch tree or a git repository, or one file or folder ' +
        'of it, newest first and through renames.',
    )
    .argument('[path]', 'a file or a folder, which may have been removed', '.')
    .addOption(formatOption('text', 'ndjson'))
    .option('-n, --max-count <count>', 'stop after this many revisions', wholeNumber)
    .option('--one-version', 'Arch: do not follow tags into other versions')
    .option('--no-continuation', 'Arch: do not follow tags at all')
    .addOption(archiveOption())
    .addOption(systemOption())
    .option('--encoding <name>', 'how to read lines that are not UTF-8 (default: windows-1252)')
    .action(run);
  addExamples(command, 'revstream history lib/Main.pm', 'revstream history -n 10 --format ndjson');
}

async function run(path: string, flags: Flags): Promise<void> {
  const { maxCount = Infinity } = flags;
  const tree = findTree(path, { ...flags, archives: flags.archive });
  const textOf = flags.format === 'text' ? createText() : JSON.stringify;
  const progress = new Progress();
  let shown = 0;
  try {
    for await (const batch of readHistory(tree, flags, progress)) {
      const revisions = batch.slice(0, maxCount - shown);
      if (revisions.length > 0 && isatty(1)) progress.clear();
      await print(revisions.map((revision) => `${textOf(revision)}\n`).join(''));
      if ((shown += revisions.length) >= maxCount) return;
    }
  } finally {
    progress.clear();
  }
  if (shown > 0) return;
  if (!kindAt(path)) {
    throw new RevstreamError('NOT_FOUND', 'there is no such path, now or in the history', { path });
  }
  warn(`${path}: no known revision has changed this`);
}

async function* readHistory(
  { system, root, scope }: FoundTree,
  flags: Flags,
  progress: Progress,
): AsyncGenerator<HistoryEvent[]> {
  const encoding = checkEncoding(flags.encoding);
  const onProgress = (read: number): void =>
    progress.update(() => `${count(read, 'revision')} read`);
  const onNotice = ({ message }: { message: string }): void => {
    progress.clear();
    warn(message);
  };
  if (system === 'git') {
    const { gitHistory } = await import('../../git/history.js');
    const changedPaths = flags.format === 'ndjson';
    let read = 0;
    for await (const batch of gitHistory(root, scope, { encoding, changedPaths, onNotice })) {
      onProgress((read += batch.length));
      yield batch;
    }
    return;
  }
  const { treeHistory } = await import('../../arch/tree-revisions.js');
  const { committedPathOf } = await import('../../arch/committed-path.js');
  const { oneVersion, continuation, archive: archives } = flags;
  const path = await committedPathOf(root, scope, { archives, encoding });
  const options = { oneVersion, noContinuation: !continuation, encoding, onNotice, onProgress };
  yield* inBatches(treeHistory(root, path, options));
}

/** A row for each revision, under the name of its version if it has one. */
function createText(): (revision: HistoryEvent) => string {
  let shownVersion: string | undefined;
  return (revision) => {
    const desc = describeRevision(revision);
    const heading = desc.version === shownVersion ? '' : `${desc.version ?? ''}\n`;
    const indent = desc.version === undefined ? '' : '  ';
    shownVersion = desc.version;
    return heading + indent + revisionRow(desc) + noteOn(revision.change);
  };
}

function noteOn(change: PathChange | undefined): string {
  if (change?.oldPath !== undefined) return `  [renamed from ${shownPath(change.oldPath)}]`;
  if (change?.added) return '  [added]';
  return change?.deleted ? '  [deleted]' : '';
}
