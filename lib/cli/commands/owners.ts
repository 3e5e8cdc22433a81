import { basename, resolve } from 'node:path';
import { isatty } from 'node:tty';
import { countOption } from '../../../streams/core/options.js';
import type { AuthorsEvent } from '../../../streams/history/events.js';
import { eventsOf, type OwnersReport } from '../../../streams/history/owners/report.js';
import { createCsvText, type CsvRow } from '../../../streams/render/data/csv-writer.js';
import { ownersPage } from '../../../streams/render/html/owners.js';
import { ownersText } from '../../../streams/render/owners-text.js';
import { dayOf } from '../../../streams/render/text/labels.js';
import { ownersOf, type ReadOwnersOptions } from '../../annotate/read-owners.js';
import { inBatches } from '../../system/batches.js';
import { addAnnotateFlags, type AnnotateFlags, tracing } from '../annotate-flags.js';
import { isColourAllowed, isStandardInput } from '../io.js';
import { warnOfNotices } from '../notices.js';
import {
  addExamples,
  type Command,
  formatOption,
  Option,
  repeatable,
  warn,
  wholeNumber,
} from '../program.js';
import { addOutputFlag, save } from '../save.js';

interface Flags extends AnnotateFlags, Omit<ReadOwnersOptions, keyof AnnotateFlags> {
  format: 'text' | 'csv' | 'ndjson' | 'html';
  top?: number;
}

const CSV_COLUMNS = ['path', 'creator', 'email', 'lines', 'share', 'lastWrote'];
const MOST_PATHS_IN_TITLE = 3;

export function define(command: Command): void {
  command
    .summary('show who wrote the code, in total and by folder')
    .description(
      'Show who last wrote the lines of a git repository or a GNU Arch tree, in total and by folder. ' +
        'Lock files, generated files and bots are left out.',
    )
    .argument('[path...]', 'files or folders of one repository', ['.'])
    .addOption(formatOption('text', 'csv', 'ndjson', 'html'));
  addOutputFlag(command)
    .addOption(
      new Option('--by <place>', 'what to list')
        .choices(['folder', 'file', 'total'])
        .default('folder'),
    )
    .option(
      '--depth <levels>',
      'how far down to list folders (default: 1, on a page all)',
      wholeNumber,
    )
    .option('--top <count>', 'text, html: the length of each list of owners or places', wholeNumber)
    .option(
      '--exclude-author <pattern>',
      'leave out people by name or address; * is any text (repeatable)',
      repeatable,
    )
    .option('--include-generated', 'count lock files, and generated and vendored ones')
    .option('--include-bots', 'count the lines of bots');
  addExamples(
    addAnnotateFlags(command).action(run),
    'revstream owners',
    "revstream owners lib --by file --exclude '*.md'",
    'revstream owners --cache .git/owners.cache --format html --output owners.html',
  );
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { format, output, top, depth = format === 'html' ? Infinity : 1 } = flags;
  countOption('--top', top, 1);
  const report = await tracing(flags, (options, settings) =>
    ownersOf(paths, { ...options, depth }, settings),
  );
  report.notices.forEach(warnOfNotices());
  const title = titleOf(paths, flags.revision);
  const color = isStandardInput(output) && isatty(1) && isColourAllowed();
  const write = {
    text: () => [ownersText(report, { title, top, color })],
    html: () => ownersPage(report, { title, top }),
    csv: () => csvOf(rowsOf(report)),
    ndjson: () => rowsOf(report).map((event) => `${JSON.stringify(event)}\n`),
  }[format];
  await save(inBatches(write()), { input: paths, output });
}

function titleOf(paths: readonly string[], revision: string | undefined): string {
  const names = paths.slice(0, MOST_PATHS_IN_TITLE).map((path) => basename(resolve(path)));
  const more = paths.length > names.length ? ` and ${paths.length - names.length} more` : '';
  return names.join(', ') + more + (revision === undefined ? '' : ` at ${revision}`);
}

/** Data has no place for what was left out, so that is told on stderr. */
function rowsOf(report: OwnersReport): AuthorsEvent[] {
  if (report.leftOut !== undefined) warn(report.leftOut);
  return eventsOf(report).filter((event) => event.type === 'authors');
}

function* csvOf(events: readonly AuthorsEvent[]): Generator<string> {
  const csvText = createCsvText({});
  yield csvText([CSV_COLUMNS]);
  for (const { path, lines: all, authors } of events) {
    yield csvText(
      authors.map(({ creator, email, lines, date, timezone }): CsvRow => {
        return [
          path,
          creator,
          email,
          lines,
          Number((lines / all).toFixed(4)),
          dayOf(date, timezone),
        ];
      }),
    );
  }
}
