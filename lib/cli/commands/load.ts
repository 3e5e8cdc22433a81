import { RevstreamError } from '../../../streams/core/error.js';
import { count } from '../../../streams/core/strings.js';
import { printable } from '../../../streams/render/text/printable.js';
import { type Input, loadInputs, type LoadLogResult } from '../../load/load.js';
import type { LoadLogOptions } from '../../load/options.js';
import { inputName, isStandardInput, print, readInput } from '../io.js';
import { addLogFlags, type LogFlags, optionsOf } from '../log-flags.js';
import { ProblemLog } from '../problems.js';
import {
  addExamples,
  addParseOptions,
  addPatternFlags,
  type Command,
  repeatable,
} from '../program.js';
import { Progress } from '../progress.js';

interface Flags extends LogFlags, Omit<LoadLogOptions, 'paths'> {}

export function define(command: Command): void {
  command
    .summary('keep a SQLite database of revisions and file changes up to date')
    .description(
      'Make a SQLite database agree with each source: add the revisions that it lacks, and delete those that are no longer reached. Its tables are revisions, parents, file_changes and trailers.',
    )
    .argument('<database>', 'a SQLite file, which is made if it is not there')
    .argument(
      '<source...>',
      'a git repository, an Arch tree or archive, or a saved log; - for standard input',
    )
    .option('--name <name>', 'what to call the source in the tables (default: its base name)');
  addPatternFlags(addLogFlags(command, 'read every branch, tag and remote'))
    .option('--path <path>', 'only files at or under this path (may be repeated)', repeatable)
    .action(run);
  addExamples(
    addParseOptions(command),
    'revstream load history.db . --mailmap',
    'revstream load history.db mirrors/*.git --all --exclude package-lock.json',
    'git log --raw --numstat --parents | revstream load history.db - --name app',
  );
}

async function run(database: string, sources: string[], flags: Flags): Promise<void> {
  if (sources.some(isStandardInput) && flags.name === undefined) {
    throw new RevstreamError('BAD_OPTION', 'standard input needs --name');
  }
  const inputs = sources.map((source): Input =>
    isStandardInput(source)
      ? { path: inputName(source), chunks: readInput(source) }
      : { path: source },
  );
  const problems = new Map(inputs.map(({ path }) => [path, new ProblemLog(path)]));
  const progress = new Progress();
  const options: LoadLogOptions = {
    ...optionsOf(flags),
    onNotice(event, source) {
      progress.clear();
      if (event.type === 'notice') problems.get(source)?.tellNotice(event);
      else problems.get(source)?.note(event);
    },
    onProgress: (read, source) =>
      progress.update(() => `${source}: ${count(read, 'revision')} read`),
  };
  let summary = '';
  try {
    await loadInputs(database, inputs, options, (result) => (summary += lineOf(result)));
  } finally {
    progress.clear();
    for (const each of problems.values()) each.finish();
    await print(printable(summary));
  }
}

function lineOf({ repository, revisions, added, deleted }: LoadLogResult): string {
  const [plus, minus] = [added, deleted].map((number) => number.toLocaleString('en-US'));
  return `${repository}: ${count(revisions, 'revision')}, ${plus} added, ${minus} deleted\n`;
}
