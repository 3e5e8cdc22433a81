import { isatty } from 'node:tty';
import { RevstreamError } from '../../../streams/core/error.js';
import { checkEncoding } from '../../../streams/core/input/encoding.js';
import { count } from '../../../streams/core/strings.js';
import { describeRevision } from '../../../streams/history/bunches/revision-desc.js';
import type { HistoryEvent, PathChange } from '../../../streams/history/path-history.js';
import { findRepository, type SystemOptions } from '../../repository/find.js';
import { kindAt } from '../../system/place.js';
import { warnOfNotices } from '../notices.js';
import { addExamples, type Command, formatOption, warn, wholeNumber } from '../program.js';
import { Progress } from '../progress.js';
import { revisionRow, shownPath } from '../revision-row.js';
import { addOutputFlag, save } from '../save.js';
import { archiveOption, systemOption } from '../tree-flags.js';

interface Flags extends SystemOptions {
  format: 'text' | 'ndjson';
  maxCount?: number;
  oneVersion?: true;
  continuation: boolean;
  archive?: string[];
  encoding?: string;
  output?: string;
}

export function define(command: Command): void {
  command
    .summary('list the revisions that changed a tree, a folder or a file')
    .description(
      'List the revisions that changed an Arch tree or a git repository, or one file or folder ' +
        'of it, newest first and through renames.',
    )
    .argument('[path]', 'a file or a folder, which may have been removed', '.')
    .addOption(formatOption('text', 'ndjson'));
  addOutputFlag(command)
    .option('-n, --max-count <count>', 'stop after this many revisions', wholeNumber)
    .option('--one-version', 'Arch: do not follow tags into other versions')
    .option('--no-continuation', 'Arch: do not follow tags at all')
    .addOption(archiveOption())
    .addOption(systemOption())
    .option('--encoding <name>', 'how to read lines that are not UTF-8 (default: windows-1252)')
    .action(run);
  addExamples(command, 'revstream history lib/Main.pm', 'revstream history -n 10 --format ndjson');
}

function run(path: string, flags: Flags): Promise<void> {
  return save(historyTexts(path, flags), { input: path, output: flags.output });
}

async function* historyTexts(path: string, flags: Flags): AsyncGenerator<string[]> {
  const { maxCount = Infinity } = flags;
  const archives = flags.archive;
  const repository = await findRepository(path, 'history', { ...flags, archives });
  const textOf = flags.format === 'text' ? createText() : JSON.stringify;
  const progress = new Progress();
  const history = repository.history({
    archives,
    oneVersion: flags.oneVersion,
    noContinuation: !flags.continuation,
    encoding: checkEncoding(flags.encoding),
    changedPaths: flags.format === 'ndjson',
    onProgress: (read) => progress.update(() => `${count(read, 'revision')} read`),
    onNotice: warnOfNotices(progress),
  });
  let shown = 0;
  try {
    for await (const batch of history) {
      const revisions = batch.slice(0, maxCount - shown);
      if (revisions.length > 0 && isatty(1)) progress.clear();
      if (revisions.length > 0) yield revisions.map((revision) => `${textOf(revision)}\n`);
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
