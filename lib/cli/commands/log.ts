import { existsSync } from 'node:fs';
import { isatty } from 'node:tty';
import { RevstreamError } from '../../../streams/core/error.js';
import { count } from '../../../streams/core/strings.js';
import { printable } from '../../../streams/render/text/printable.js';
import { createEncoder, LOG_FORMATS } from '../../etl/formats.js';
import { type Job, runJob } from '../../etl/job.js';
import type { JobOptions } from '../../etl/job-settings.js';
import { logBatches, pipedLogBatches } from '../../etl/read-log.js';
import { addDiffFlags, type DiffFlags } from '../diff-flags.js';
import { inputName, isStandardInput, print, readInput, STDIN } from '../io.js';
import { addLogFlags, type LogFlags, optionsOf } from '../log-flags.js';
import { ProblemLog } from '../problems.js';
import { addExamples, type Command, formatOption, Option, warn, wholeNumber } from '../program.js';
import { Progress } from '../progress.js';
import { addOutputFlag } from '../save.js';

interface Flags extends DiffFlags, LogFlags, Omit<JobOptions, 'paths' | 'settleMs'> {
  settle?: number;
}

/** As `v1.0..main` or `HEAD~3`, and not as `../project`. */
const REVISIONS = /[^./]\.{2,3}(?![./])|^\.{2,3}[^./]|^HEAD\b|[~^]\d*$/;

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
    .option('--no-escape-formulas', "in CSV, put no ' before text such as @types: for a database");
  addOutputFlag(command).option(
    '--checkpoint <file>',
    'go on from where this file says, and keep it up to date',
  );
  addLogFlags(command, 'read every ref: branches, tags and remotes, but notes and the stash too')
    .option('--start <byte>', 'only revisions that begin at or after this byte', wholeNumber)
    .option('--end <byte>', 'only revisions that begin before this byte', wholeNumber)
    .option('--follow', 'keep reading as the file grows')
    .option(
      '--settle <ms>',
      'with --follow, take the last record as whole after this long',
      wholeNumber,
    )
    .option('--diffs', "give a git repository's diffs too")
    .option('--no-diffs', "skip a saved log's diffs")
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
  if (source !== undefined && REVISIONS.test(source) && !existsSync(source)) {
    const reason = `there is no such file or folder; for these revisions, run: revstream log . --revision ${source}`;
    throw new RevstreamError('NOT_FOUND', reason, { path: source });
  }
  const name = inputName(source);
  const problems = new ProblemLog(name);
  const progress = new Progress();
  const encoder = createEncoder(flags);
  const output = flags.output === '-' ? undefined : flags.output;
  const sharesTerminal = output === undefined && isatty(1);
  const unit = flags.rows === 'files' ? 'file change' : 'revision';
  let [read, dropped] = [0, 0];
  const onWarning = (message: string): void => {
    progress.clear();
    warn(message);
  };
  const job: Job = {
    ...encoder,
    input: isStandardInput(source) ? STDIN : source,
    read: (options) =>
      isStandardInput(source)
        ? pipedLogBatches(name, readInput(source), { ...options, onWarning })
        : logBatches(source, { ...options, onWarning }),
    encode(events) {
      for (const event of events) {
        if (event.type === 'revision' || event.type === 'file-change') read++;
        if (event.type === 'revision-dropped') dropped++;
        if (event.type === 'notice' || event.type === 'problem') progress.clear();
        if (event.type === 'notice') problems.tellNotice(event);
        problems.note(event);
      }
      if (!sharesTerminal) progress.update(() => `${count(read, unit)} read`);
      return encoder.encode(events);
    },
    // A file gets CSV's text as it is, with any codes that a terminal would obey.
    print: (bytes) =>
      print(sharesTerminal && flags.format === 'csv' ? printable(String(bytes)) : bytes),
  };
  try {
    const hunks = flags.hunks && flags.format !== 'text';
    const result = await runJob(job, {
      ...optionsOf(flags),
      output,
      hunks,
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
