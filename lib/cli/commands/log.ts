import { isatty } from 'node:tty';
import { RevstreamError } from '../../../streams/core/error.js';
import { count } from '../../../streams/core/strings.js';
import { createEncoder, LOG_FORMATS } from '../../etl/formats.js';
import { type Job, runJob } from '../../etl/job.js';
import type { JobOptions } from '../../etl/job-settings.js';
import { logBatches, pipedLogBatches } from '../../etl/read-log.js';
import { addDiffFlags, type DiffFlags } from '../diff-flags.js';
import { inputName, isStandardInput, print, readInput, STDIN } from '../io.js';
import { ProblemLog } from '../problems.js';
import { addExamples, type Command, formatOption, Option, warn, wholeNumber } from '../program.js';
import { Progress } from '../progress.js';
import { systemOption } from '../tree-flags.js';

interface Flags extends DiffFlags, Omit<JobOptions, 'paths' | 'settleMs'> {
  merges: boolean;
  settle?: number;
}

export function define(command: Command): void {
  command
    .summary('read the revisions of a saved log, a repository, a tree or an archive')
    .description(
      'Read a saved git log, format-patch mailbox or Arch patch log, a git repository, or an Arch tree or archive.',
    )
    .argument('[source]', 'a file, which may be gzip, or a folder; - or none for standard input')
    .addOption(formatOption(...LOG_FORMATS))
    .addOption(
      new Option('--rows <rows>', 'a row for each revision, or for each file that it changes')
        .choices(['revisions', 'files'])
        .default('revisions'),
    )
    .option('-o, --output <file>', 'write to this file')
    .option('--checkpoint <file>', 'go on from where this file says, and keep it up to date')
    .option('--since <date>', 'only what was committed on or after this day or time')
    .option('--until <date>', 'only what was committed on or before this day or time')
    .option('-n, --max-count <count>', 'at most this many revisions', wholeNumber)
    .option('--revision <name>', 'read this branch, revision or range, in place of HEAD')
    .option('--all', 'read every branch and tag')
    .option('--first-parent', 'git: follow only the first parent of a merge')
    .option('--no-merges', 'git: leave out merges')
    .option('--mailmap', 'git: give people the names and addresses of .mailmap')
    .option(
      '-j, --jobs <count>',
      'git: processes to run at once (default: cores, up to 8)',
      wholeNumber,
    )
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
    .option('--pretty <format>', 'the string that a saved log was written with: git log --format')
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
    'revstream log . --rows files --format csv --mailmap --since 2024-01-01',
    'revstream log . --all --output events.ndjson --checkpoint job.json',
  );
}

async function run(source: string | undefined, flags: Flags): Promise<void> {
  if (flags.settle !== undefined && !flags.follow) {
    throw new RevstreamError('BAD_OPTION', '--settle goes with --follow');
  }
  const name = inputName(source);
  const problems = new ProblemLog(name);
  const progress = new Progress();
  const encoder = createEncoder(flags);
  const output = flags.output === '-' ? undefined : flags.output;
  const sharesTerminal = output === undefined && isatty(1);
  const unit = flags.rows === 'files' ? 'file change' : 'revision';
  let [read, dropped] = [0, 0];
  const job: Job = {
    ...encoder,
    input: isStandardInput(source) ? STDIN : source,
    read: (options) =>
      isStandardInput(source)
        ? pipedLogBatches(name, readInput(source), options)
        : logBatches(source, options),
    encode(events) {
      for (const event of events) {
        if (event.type === 'revision' || event.type === 'file-change') read++;
        if (event.type === 'revision-dropped') dropped++;
        if (event.type === 'notice' || event.type === 'problem') progress.clear();
        if (event.type === 'notice') warn(event.message);
        problems.note(event);
      }
      if (!sharesTerminal) progress.update(() => `${count(read, unit)} read`);
      return encoder.encode(events);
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
      noMerges: !flags.merges,
      settleMs: flags.settle,
    });
    problems.count = result.problems;
  } finally {
    progress.clear();
  }
  if (dropped > 0)
    warn(`${name}: dropped ${count(dropped, 'revision')} that history no longer has`);
  problems.finish();
}
