import { isatty } from 'node:tty';
import { RevstreamError } from '../../../streams/core/error.js';
import { ENGINES } from '../../highlight/engines.js';
import {
  aboutInput,
  FORMATS,
  highlightBatches,
  type HighlightOptions,
  type Renderer,
  rendererFor,
} from '../../highlight/pipeline.js';
import { inputName, isColourAllowed, isStandardInput, readInput } from '../io.js';
import { ProblemLog } from '../problems.js';
import {
  addExamples,
  addParseOptions,
  type Command,
  formatOption,
  Option,
  warn,
} from '../program.js';
import { addOutputFlag, save } from '../save.js';

interface Flags extends HighlightOptions {
  fragment?: true;
  output?: string;
}

export function define(command: Command): void {
  command
    .summary('highlight Perl and other source code')
    .description(
      'Highlight source code. The language is told from the name or the first line; standard input is Perl unless its first line says otherwise.',
    )
    .argument('[file]', 'the source; standard input if absent or -')
    .addOption(formatOption(...FORMATS))
    .option('-l, --language <name>', "the language, by the engine's name for it")
    .addOption(
      new Option('-e, --engine <name>', 'internal is the Perl tokenizer and highlight.js')
        .choices(ENGINES)
        .default(ENGINES[0]),
    )
    .option('-n, --line-numbers', 'number the lines (ansi, html, pdf)')
    .option('--title <text>', "the heading of a page or a PDF (default: the file's name)")
    .option('--fragment', 'write HTML for a pre element, not a whole page')
    .addOption(new Option('--paper <size>', 'the page size of a PDF').choices(['a4', 'letter']))
    .action(run);
  addParseOptions(addOutputFlag(command));
  addExamples(
    command,
    'revstream highlight lib/Main.pm | less -R',
    'revstream highlight main.c --format html --line-numbers > main.html',
    'revstream highlight --language python --format pdf --output tool.pdf < tool',
  );
}

async function run(
  input: string | undefined,
  { fragment, output, ...flags }: Flags,
): Promise<void> {
  if (flags.format === 'pdf' && isStandardInput(output) && isatty(1)) {
    throw new RevstreamError('BAD_OPTION', 'a PDF is not for the terminal: add --output FILE');
  }
  const options: HighlightOptions = {
    ...flags,
    filename: isStandardInput(input) ? undefined : input,
    page: !fragment,
    color: isColourAllowed(),
    onWarning: warn,
  };
  const problems = new ProblemLog(inputName(input));
  const render = rendererFor(options);
  const renderer = flags.onError === 'emit' ? noting(problems, render) : render;
  const batches = highlightBatches(readInput(input), options, renderer);
  try {
    await save(batches, { input, output });
  } catch (error) {
    throw aboutInput(error, inputName(input));
  }
  problems.finish();
}

function noting(problems: ProblemLog, render: Renderer): Renderer {
  return (emit) => {
    const core = render(emit);
    return {
      write(event) {
        problems.note(event);
        core.write(event);
      },
      end: () => core.end(),
    };
  };
}
