import { RevstreamError, withPath } from '../../../streams/core/error.js';
import { count } from '../../../streams/core/strings.js';
import type { AppliedHunk } from '../../../streams/diff/apply/apply-hunks.js';
import { quotePath } from '../../../streams/diff/syntax/quoting.js';
import { type ApplyDiffOptions, prepareDiff } from '../../apply/apply-diff.js';
import type { AppliedFile } from '../../apply/plan.js';
import { inputName, print, readInput } from '../io.js';
import { ProblemLog } from '../problems.js';
import { addExamples, addPatternFlags, type Command, warn, wholeNumber } from '../program.js';

interface Flags extends ApplyDiffOptions {
  directory?: string;
}

export function define(command: Command): void {
  command
    .summary('apply a diff to a folder')
    .description('Change the files of a folder as a diff says: all of them, or none.')
    .argument('[patch]', 'a diff or a series of mails, maybe gzip; - or none for standard input')
    .option('-d, --directory <dir>', 'the folder to change (default: the current one)')
    .option('--check', 'only tell what would change')
    .option('-R, --reverse', 'undo the diff')
    .option('-p, --strip <n>', 'remove this many leading folders from paths', wholeNumber)
    .option('--lenient', 'repair a diff that a person or a language model wrote')
    .option('--fuzz <n>', 'let this many lines of context differ at each end', wholeNumber)
    .option('--ignore-whitespace', 'look past line ends, trailing space and a byte-order mark')
    .option('--max-offset <n>', 'the most lines that a hunk may have moved', wholeNumber);
  addPatternFlags(command)
    .option('--encoding <name>', 'how to read lines that are not UTF-8 (default: windows-1252)')
    .option('--max-line-length <bytes>', 'the longest line to accept', wholeNumber)
    .option('--max-binary-size <bytes>', 'the most that binary patches may give', wholeNumber)
    .action(run);
  addExamples(
    command,
    'revstream apply fix.patch',
    'revstream apply answer.md --lenient --check',
    'git format-patch -3 --stdout | revstream apply --directory ../copy',
  );
}

async function run(patch: string | undefined, { directory, ...options }: Flags): Promise<void> {
  const name = inputName(patch);
  const { applied, write } = await prepareDiff(directory ?? '.', readInput(patch), options).catch(
    (error: unknown) => {
      throw error instanceof RevstreamError && error.code !== 'BAD_OPTION'
        ? withPath(error, name)
        : error;
    },
  );
  // Writing takes a moment only, and to stop within it would leave half the diff applied.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => undefined);
  write();
  const repairs = new ProblemLog(name);
  for (const notice of applied.notices) {
    if (notice.code === 'REPAIRED') repairs.note(notice);
    else warn(notice.message);
  }
  repairs.finish();
  const ending = options.check ? 'The diff applies. Nothing was changed.\n' : '';
  await print(applied.files.map(describeFile).join('') + ending);
}

function describeFile({ status, oldPath, newPath, hunks }: AppliedFile): string {
  const paths = [oldPath, newPath].filter((path) => path !== null).map(showPath);
  const names = status === 'modified' ? paths[0] : paths.join(' -> ');
  return `${status.padEnd('modified'.length)} ${names ?? ''}\n${hunks.map(describeHunk).join('')}`;
}

function showPath(path: string): string {
  return /[\p{Cc}\p{Cf}"]/u.test(path) ? quotePath(path) : path;
}

/** Nothing for a hunk that went where it said. */
function describeHunk({ line, offset, repaired, fuzzy }: AppliedHunk, index: number): string {
  const remarks: string[] = [];
  if (offset === null) remarks.push('found by its content');
  else if (repaired) remarks.push('repaired');
  if (offset)
    remarks.push(`moved ${count(Math.abs(offset), 'line')} ${offset > 0 ? 'down' : 'up'}`);
  if (fuzzy) remarks.push('some context differs');
  return remarks.length > 0 ? `  hunk ${index + 1} at line ${line}: ${remarks.join(', ')}\n` : '';
}
