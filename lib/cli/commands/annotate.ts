import { isatty } from 'node:tty';
import type { OpenCore } from '../../../streams/core/core.js';
import { RevstreamError } from '../../../streams/core/error.js';
import { runBatches } from '../../../streams/core/run.js';
import type { AnnotateEvent } from '../../../streams/history/events.js';
import { type AnnotatePathOptions, annotationBatches } from '../../annotate/annotate-path.js';
import type { BlameOptions } from '../../git/annotate/rules.js';
import { openAnnotationLines, openSummary } from '../annotate-output.js';
import { isColourAllowed, print } from '../io.js';
import { reportingNotices } from '../notices.js';
import { addExamples, type Command, formatOption, repeatable } from '../program.js';
import { Progress } from '../progress.js';
import { archiveOption, systemOption } from '../tree-flags.js';

interface Flags extends Pick<
  AnnotatePathOptions,
  'system' | 'revision' | 'oneVersion' | 'encoding' | keyof BlameOptions
> {
  commitUrl?: string;
  format: 'text' | 'ndjson' | 'html';
  summary?: true;
  archive?: string[];
  continuation: boolean;
}

export function define(command: Command): void {
  command
    .summary('show which revision last wrote each line')
    .description(
      'Show which revision last wrote each line of a file, or of every file under a folder, in a git repository or a GNU Arch tree.',
    )
    .argument('[path]', 'a file or a folder', '.')
    .addOption(formatOption('text', 'ndjson', 'html'))
    .option('-s, --summary', 'count lines by author, for each file and in total')
    .option('-r, --revision <name>', 'annotate this revision, not the working tree')
    .option('--first-parent', 'git: credit merged lines to the merge')
    .option('-w, --ignore-whitespace', 'git: look past changes of white space')
    .option('--ignore-rev <rev>', 'git: look past this commit (repeatable)', repeatable)
    .option(
      '--ignore-revs-file <file>',
      'git: look past the commits it lists (repeatable)',
      repeatable,
    )
    .option('--no-mailmap', 'git: show authors as they were committed')
    .option('--commit-url <template>', 'html: link each revision; {id} stands for its id')
    .addOption(archiveOption())
    .option('--one-version', 'Arch: do not follow tags into other versions')
    .option('--no-continuation', 'Arch: do not follow tags at all')
    .addOption(systemOption())
    .option('--encoding <name>', 'how to read lines that are not UTF-8 (default: windows-1252)')
    .action(run);
  addExamples(
    command,
    'revstream annotate lib/Main.pm',
    'revstream annotate lib/Main.pm --format html > Main.html',
    'revstream annotate -w --ignore-revs-file .git-blame-ignore-revs lib',
    'revstream annotate --summary --archive ~/archives/2005',
  );
}

async function run(path: string, flags: Flags): Promise<void> {
  const writer = await writerFor(path, flags);
  const progress = new Progress();
  const batches = annotationBatches(path, {
    ...flags,
    archives: flags.archive,
    noContinuation: !flags.continuation,
    onProgress: (count) => progress.update(() => `reading history: ${count} revisions`),
  });
  try {
    for await (const texts of runBatches(writer, reportingNotices(batches, progress))) {
      progress.clear();
      await print(texts.join(''));
    }
  } finally {
    progress.clear();
  }
}

async function writerFor(
  title: string,
  { format, summary, commitUrl }: Flags,
): Promise<OpenCore<AnnotateEvent, string>> {
  if (format === 'html') {
    if (summary) throw new RevstreamError('BAD_OPTION', '--summary is written as text or ndjson');
    const { openAnnotatedPage } = await import('../../highlight/annotated-page.js');
    const { readCommitUrl } = await import('../../../streams/render/html/annotations.js');
    // A bad template is refused before any history is read.
    if (commitUrl !== undefined) readCommitUrl(commitUrl);
    const options = { title, commitUrl };
    return (emit) => openAnnotatedPage(emit, options);
  }
  if (summary) return openSummary(format);
  if (format === 'ndjson') return openAnnotationLines;
  const { openAnsiRenderer } = await import('../../../streams/render/ansi.js');
  return (emit) => {
    const renderer = openAnsiRenderer(emit, { color: isatty(1) && isColourAllowed() });
    return {
      write: (event) => event.type === 'annotation' && renderer.write(event),
      end: () => renderer.end(),
    };
  };
}
