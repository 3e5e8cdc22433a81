import { isatty } from 'node:tty';
import { RevstreamError } from '../../../streams/core/error.js';
import { NdjsonEncoder } from '../../../streams/render/ndjson-encoder.js';
import { type Job, type JobOptions, runJob } from '../../etl/job.js';
import { logBatches, pipedLogBatches } from '../../etl/read-log.js';
import { addDiffFlags, type DiffFlags } from '../diff-flags.js';
import { inputName, isStandardInput, print, readInput, STDIN } from '../io.js';
import { createLogText } from '../log-text.js';
import { ProblemLog } from '../problems.js';
import { addExamples, type Command, formatOption, warn, wholeNumber } from '../program.js';
import { Progress } from '../progress.js';
import { systemOption } from '../tree-flags.js';

interface Flags extends DiffFlags, Omit<JobOptions, 'paths' | 'settleMs'> {
  format: 'ndjson' | 'text';
  settle?: number;
}

export function define(command: Command): void {
  command
    .summary('read the revisions of a saved log, a repository, a tree or an archive')
    .description(
      'Read a saved git log, format-patch mailbox or Arch patch log, a git repository, or an Arch tree or archive.',
    )
    .argument('[source]', 'a file, which may be gzip, or a folder; - or none for standard input')
    .addOption(formatOption('ndjson', 'text'))
    .option('-o, --output <file>', 'write to this file')
    .option('--checkpoint <file>', 'go on from where this file says, and keep it up to date')
    .option('--start <byte>', 'only revisions that begin at or after this byte', wholeNumber)
    .option('--end <byte>', 'only revisions that begin before this byte', wholeNumber)
    .option('--follow', 'keep reading as the file grows')
    .option(
      '--settle <ms>',
      'with --follow, take the last record as whole after this long',
      wholeNumber,
    )
    .option('--since-revision <id>', 'for a folder, only the revisions after this one')
    .addOption(systemOption())
    .option('--diffs', "give a git repository's diffs too")
    .option('--no-diffs', "skip a saved log's diffs")
    .option('--timezone <zone>', 'the zone of dates that have none: +01:00, Europe/Oslo or local')
    .option('--oneline', 'read the log as --oneline, though it looks like a custom format')
    .option(
      '--max-record-length <bytes>',
      'the largest record to accept, without its diff',
      wholeNumber,
    )
    .action(run);
  addExamples(
    addDiffFlags(command),
    'git log -p | revstream log > events.ndjson',
    'revstream log . --format text',
    'revstream log history.log --output events.ndjson --checkpoint job.json',
  );
}

async function run(source: string | undefined, flags: Flags): Promise<void> {
  if (flags.settle !== undefined && !flags.follow) {
    throw new RevstreamError('BAD_OPTION', '--settle goes with --follow');
  }
  const name = inputName(source);
  const problems = new ProblemLog(name);
  const progress = new Progress();
  const encode = createEncoder(flags.format);
  const output = flags.output === '-' ? undefined : flags.output;
  const sharesTerminal = output === undefined && isatty(1);
  let revisions = 0;
  const job: Job = {
    input: isStandardInput(source) ? STDIN : source,
    read: (options) =>
      isStandardInput(source)
        ? pipedLogBatches(name, readInput(source), options)
        : logBatches(source, options),
    format: flags.format,
    encode(events) {
      for (const event of events) {
        if (event.type === 'revision') revisions++;
        if (event.type === 'notice' || event.type === 'problem') progress.clear();
        if (event.type === 'notice') warn(event.message);
        problems.note(event);
      }
      if (!sharesTerminal) progress.update(() => `${revisions} revisions read`);
      return encode(events);
    },
    print,
  };
  try {
    const hunks = flags.hunks && flags.format !== 'text';
    const result = await runJob(job, {
      ...flags,
      output,
      hunks,
      paths: flags.path,
      settleMs: flags.settle,
    });
    problems.count = result.problems;
  } finally {
    progress.clear();
  }
  problems.finish();
}

function createEncoder(format: Flags['format']): Job['encode'] {
  if (format === 'text') {
    const textOf = createLogText();
    return (events) => Buffer.from(events.map(textOf).join(''));
  }
  const encoder = new NdjsonEncoder();
  return (events) => encoder.encode(events);
}
