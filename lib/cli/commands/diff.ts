import { chain, type OpenCore } from '../../../streams/core/core.js';
import { RevstreamError, withPath } from '../../../streams/core/error.js';
import { fileChoiceOf, sharingFileChoice } from '../../../streams/core/file-choice.js';
import { parseBatches } from '../../../streams/core/run.js';
import type { LenientDiffEvent } from '../../../streams/diff/events.js';
import { openFullDiffParser } from '../../../streams/diff/open-parser.js';
import { addDiffFlags, type DiffFlags } from '../diff-flags.js';
import { inputName, isColourAllowed, isStandardInput, readInput } from '../io.js';
import { ProblemLog } from '../problems.js';
import { addExamples, type Command, formatOption, warn, wholeNumber } from '../program.js';
import { addOutputFlag, save } from '../save.js';

interface Flags extends DiffFlags {
  format: 'ndjson' | 'numstat' | 'patch' | 'html' | 'ansi';
  lenient?: boolean;
  strip?: number;
  reverse?: boolean;
  title?: string | undefined;
  sideBySide?: boolean;
  output?: string;
}

export function define(command: Command): void {
  command
    .summary('parse unified diffs')
    .description(
      'Parse unified diffs from git, GNU diff, tla, svn, hg, cvs, bzr, quilt or Perforce.',
    )
    .argument('[file]', 'the diff, which may be gzip; - or none for standard input')
    .addOption(formatOption('ndjson', 'numstat', 'patch', 'html', 'ansi'))
    .option('--lenient', 'repair wrong counts, lost spaces and stray lines, and tell of each')
    .option('--strip <n>', 'remove this many leading folders from paths, as patch -p', wholeNumber)
    .option('--reverse', 'give the opposite diff')
    .option('--title <text>', "the page's title, in place of the file's name")
    .option('--side-by-side', 'show old and new lines in two columns of the page')
    .action(run);
  addExamples(
    addOutputFlag(addDiffFlags(command)),
    'git diff | revstream diff --format numstat',
    'git diff | revstream diff --format html --side-by-side --output changes.html',
    'revstream diff fix.patch --path lib --format patch > lib.patch',
    'revstream diff edited.patch --lenient --format patch > repaired.patch',
  );
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  const { format } = flags;
  if (format !== 'ndjson' && format !== 'numstat' && !(flags.lines && flags.hunks)) {
    throw new RevstreamError('BAD_OPTION', `--format ${format} needs the hunks and their lines`);
  }
  if (format !== 'html' && (flags.sideBySide || flags.title !== undefined)) {
    const flag = flags.sideBySide ? '--side-by-side' : '--title';
    throw new RevstreamError('BAD_OPTION', `${flag} needs --format html`);
  }
  const name = inputName(file);
  const title = flags.title ?? (isStandardInput(file) ? undefined : file);
  const hunks = flags.hunks && format !== 'numstat';
  const options = sharingFileChoice({ ...flags, paths: flags.path, hunks });
  const problems = new ProblemLog(name);
  const openParser = problems.watch<Buffer, LenientDiffEvent>((emit) =>
    openFullDiffParser(emit, options),
  );
  try {
    const batches = render({ ...flags, title }, openParser, readInput(file));
    await save(batches, { input: file, output: flags.output });
  } catch (error) {
    throw inOwnClass(error instanceof RevstreamError && error.line ? withPath(error, name) : error);
  }
  fileChoiceOf(options)?.warnings().forEach(warn);
  problems.finish();
}

/** The build bundles the page apart, with its own copy of the error's class. */
function inOwnClass(error: unknown): unknown {
  const isCopy = error instanceof Error && error.name === 'RevstreamError';
  if (!isCopy || error instanceof RevstreamError) return error;
  const { code, reason } = error as Error & Pick<RevstreamError, 'code' | 'reason'>;
  return new RevstreamError(code, reason);
}

async function* render(
  { format, strip, title, sideBySide }: Flags,
  openParser: OpenCore<Buffer, LenientDiffEvent>,
  input: AsyncIterable<Buffer>,
): AsyncGenerator<(string | Uint8Array)[]> {
  if (format === 'ndjson') {
    const { NdjsonEncoder } = await import('../../../streams/render/data/ndjson-writer.js');
    const encoder = new NdjsonEncoder();
    for await (const events of parseBatches(openParser, input)) yield [encoder.encode(events)];
  } else if (format === 'patch') {
    const { openDiffWriter } = await import('../../../streams/diff/write/writer.js');
    const open = chain<Buffer, LenientDiffEvent, Buffer>(openParser, openDiffWriter);
    yield* parseBatches(open, input);
  } else if (format === 'numstat') {
    const { openNumstatWriter } = await import('../../../streams/diff/write/numstat.js');
    const open = chain<Buffer, LenientDiffEvent, string>(openParser, (emit) =>
      openNumstatWriter(emit, strip !== undefined),
    );
    yield* parseBatches(open, input);
  } else {
    // A hunk's lines outlive their colouring, so V8 would take them for lasting and keep 30 MB more.
    process.getBuiltinModule('node:v8').setFlagsFromString('--no-allocation-site-pretenuring');
    const { openDiffAnsi, openDiffPage } = await import('../../highlight/diff-page.js');
    const open = chain<Buffer, LenientDiffEvent, string>(openParser, (emit) =>
      format === 'html'
        ? openDiffPage(emit, { title, sideBySide })
        : openDiffAnsi(emit, { color: isColourAllowed() }),
    );
    yield* parseBatches(open, input);
  }
}
