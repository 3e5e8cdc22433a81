import { isatty } from 'node:tty';
import type { ParseOptions } from '../../../streams/core/options.js';
import { runBatches } from '../../../streams/core/run.js';
import { count } from '../../../streams/core/strings.js';
import {
  type BunchesEvent,
  type BunchOptions,
  openBuncher,
} from '../../../streams/history/bunches/buncher.js';
import { dayOf } from '../../../streams/render/text/labels.js';
import { logBatches, pipedLogBatches } from '../../etl/read-log.js';
import type { SystemOptions } from '../../repository/find.js';
import { inputName, isStandardInput, readInput } from '../io.js';
import { reportingNotices } from '../notices.js';
import { ProblemLog } from '../problems.js';
import {
  addExamples,
  addParseOptions,
  type Command,
  formatOption,
  wholeNumber,
} from '../program.js';
import { Progress } from '../progress.js';
import { revisionRow, row } from '../revision-row.js';
import { addOutputFlag, save } from '../save.js';
import { systemOption } from '../tree-flags.js';

interface Flags extends ParseOptions, BunchOptions, SystemOptions {
  format: 'text' | 'ndjson';
  revisions?: boolean;
  timezone?: string;
  output?: string;
}

export function define(command: Command): void {
  command
    .summary('group the revisions of a log, a repository, a tree or an archive')
    .description(
      'Group neighbouring revisions of a saved log, a git repository, or an Arch tree or archive.',
    )
    .argument('[source]', 'a file, which may be gzip, or a folder; - or none for standard input')
    .addOption(formatOption('text', 'ndjson'));
  addOutputFlag(command)
    .option('-n, --bunch-size <count>', 'the most revisions in a bunch (default: 50)', wholeNumber)
    .option('-r, --revisions', "in text, list each bunch's revisions too")
    .option('--max-sumlen <length>', 'cut longer summaries to this length', wholeNumber)
    .option('--timezone <zone>', 'the zone of dates that have none: +01:00, Europe/Oslo or local')
    .addOption(systemOption())
    .action(run);
  addExamples(
    addParseOptions(command),
    'revstream bunches . --bunch-size 100',
    'git log -- lib | revstream bunches --revisions',
  );
}

function run(source: string | undefined, flags: Flags): Promise<void> {
  return save(bunchTexts(source, flags), { input: source, output: flags.output });
}

async function* bunchTexts(source: string | undefined, flags: Flags): AsyncGenerator<string[]> {
  const name = inputName(source);
  const options = { ...flags, diffs: false, changedPaths: false };
  const logs = isStandardInput(source)
    ? pipedLogBatches(name, readInput(source), options)
    : logBatches(source, options);
  const textOf =
    flags.format === 'text'
      ? createBunchText(flags)
      : (event: object) => `${JSON.stringify(event)}\n`;
  const problems = new ProblemLog(name);
  const progress = new Progress();
  let revisions = 0;
  try {
    for await (const events of runBatches<{ type: string }, BunchesEvent>(
      (emit) => openBuncher(emit, flags),
      reportingNotices(logs, progress),
    )) {
      for (const event of events) {
        if (event.type === 'bunch') revisions += event.size;
        else progress.clear();
        problems.note(event);
      }
      if (!isatty(1)) progress.update(() => `${count(revisions, 'revision')} read`);
      yield events.map(textOf);
    }
  } finally {
    progress.clear();
  }
  problems.finish();
}

/** A line for each bunch, under the name of its version if it has one. */
function createBunchText({ revisions }: Flags): (event: BunchesEvent) => string {
  let shownVersion: string | undefined;
  return (event) => {
    if (event.type !== 'bunch') return '';
    const { version, name, summary, creator, revisionDescs } = event;
    const indent = version === undefined ? '' : '  ';
    const days = new Set(
      [revisionDescs[0], revisionDescs.at(-1)].map((desc) => dayOf(desc?.date, desc?.timezone)),
    );
    const lines = [
      ...(version !== undefined && version !== shownVersion ? [version] : []),
      indent + row(name, summary, [...days].join(' .. '), creator),
      ...(revisions ? revisionDescs.map((desc) => `${indent}  ${revisionRow(desc)}`) : []),
    ];
    shownVersion = version;
    return `${lines.join('\n')}\n`;
  };
}
