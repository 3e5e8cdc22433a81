import { isatty } from 'node:tty';
import type { OpenCore } from '../../../streams/core/core.js';
import { RevstreamError } from '../../../streams/core/error.js';
import { runBatches } from '../../../streams/core/run.js';
import type { AnnotateEvent } from '../../../streams/history/events.js';
import { tracePaths } from '../../annotate/trace-paths.js';
import { addAnnotateFlags, type AnnotateFlags, tracing } from '../annotate-flags.js';
import { openAnnotationLines, openSummary } from '../annotate-output.js';
import { isColourAllowed, isStandardInput } from '../io.js';
import { reportingNotices } from '../notices.js';
import { addExamples, type Command, formatOption } from '../program.js';
import { addOutputFlag, save } from '../save.js';

interface Flags extends AnnotateFlags {
  commitUrl?: string;
  format: 'text' | 'ndjson' | 'html';
  summary?: true;
}

export function define(command: Command): void {
  command
    .summary('show which revision last wrote each line')
    .description(
      'Show which revision last wrote each line of files, or of every file under folders, in a git repository or a GNU Arch tree.',
    )
    .argument('[path...]', 'files or folders of one repository', ['.'])
    .addOption(formatOption('text', 'ndjson', 'html'));
  addOutputFlag(command)
    .option('-s, --summary', 'count lines by author, for each file and in total')
    .option('--commit-url <template>', 'html: link each revision; {id} stands for its id');
  addExamples(
    addAnnotateFlags(command).action(run),
    'revstream annotate lib/Main.pm -L 40,60',
    'revstream annotate lib/Main.pm --format html --output Main.html',
    "revstream annotate -w -C lib bin --include '*.pm'",
    'revstream annotate --summary --archive ~/archives/2005',
  );
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const writer = await writerFor(paths.join(', '), flags);
  const annotated = await tracing(flags, (options, settings) =>
    tracePaths(paths, options, settings),
  );
  await save(runBatches(writer, reportingNotices(annotated.batches())), {
    input: paths,
    output: flags.output,
  });
}

async function writerFor(
  title: string,
  { format, summary, commitUrl, output }: Flags,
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
    const renderer = openAnsiRenderer(emit, {
      color: isStandardInput(output) && isatty(1) && isColourAllowed(),
    });
    return {
      write: (event) => event.type === 'annotation' && renderer.write(event),
      end: () => renderer.end(),
    };
  };
}
