import { chain, type OpenCore } from '../../../streams/core/core.js';
import { RevstreamError, withPath } from '../../../streams/core/error.js';
import { parseBatches } from '../../../streams/core/run.js';
import type { LenientDiffEvent } from '../../../streams/diff/events.js';
import { openFullDiffParser } from '../../../streams/diff/open-parser.js';
import { addDiffFlags, type DiffFlags } from '../diff-flags.js';
import { inputName, isColourAllowed, print, printBatches, readInput } from '../io.js';
import { ProblemLog } from '../problems.js';
import { addExamples, type Command, formatOption, wholeNumber } from '../program.js';

interface Flags extends DiffFlags {
  format: 'ndjson' | 'numstat' | 'patch' | 'html' | 'ansi';
  lenient?: boolean;
  strip?: number;
  reverse?: boolean;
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
    .action(run);
  addExamples(
    addDiffFlags(command),
    'git diff | revstream diff --format numstat',
    'revstream diff fix.patch --path lib --format patch > lib.patch',
    'revstream diff edited.patch --lenient --format patch | git apply',
  );
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  const { format } = flags;
  if (format !== 'ndjson' && format !== 'numstat' && !(flags.lines && flags.hunks)) {
    throw new RevstreamError('BAD_OPTION', `--format ${format} needs the hunks and their lines`);
  }
  const name = inputName(file);
  const options = { ...flags, paths: flags.path, hunks: flags.hunks && format !== 'numstat' };
  const problems = new ProblemLog(name);
  const openParser = problems.watch<Buffer, LenientDiffEvent>((emit) =>
    openFullDiffParser(emit, options),
  );
  try {
    await write(flags, openParser, readInput(file), name);
  } catch (error) {
    throw error instanceof RevstreamError && error.line ? withPath(error, name) : error;
  }
  problems.finish();
}

async function write(
  { format, strip }: Flags,
  openParser: OpenCore<Buffer, LenientDiffEvent>,
  input: AsyncIterable<Buffer>,
  title: string,
): Promise<void> {
  if (format === 'ndjson') {
    const { NdjsonEncoder } = await import('../../../streams/render/ndjson-encoder.js');
    const encoder = new NdjsonEncoder();
    for await (const events of parseBatches(openParser, input)) await print(encoder.encode(events));
  } else if (format === 'patch') {
    const { openDiffWriter } = await import('../../../streams/diff/writer.js');
    const open = chain<Buffer, LenientDiffEvent, Buffer>(openParser, openDiffWriter);
    for await (const parts of parseBatches(open, input)) await print(Buffer.concat(parts));
  } else if (format === 'numstat') {
    const { openNumstatWriter } = await import('../../../streams/diff/numstat.js');
    const open = chain<Buffer, LenientDiffEvent, string>(openParser, (emit) =>
      openNumstatWriter(emit, strip !== undefined),
    );
    await printBatches(parseBatches(open, input));
  } else {
    await printBatches(parseBatches(chain(openParser, await loadTextWriter(format, title)), input));
  }
}

async function loadTextWriter(
  format: 'html' | 'ansi',
  title: string,
): Promise<OpenCore<LenientDiffEvent, string>> {
  if (format === 'html') {
    const { openHtmlRenderer } = await import('../../../streams/render/html.js');
    return (emit) => openHtmlRenderer(emit, { page: true, title });
  }
  const { openAnsiRenderer } = await import('../../../streams/render/ansi.js');
  return (emit) => openAnsiRenderer(emit, { color: isColourAllowed() });
}
