import { isatty } from 'node:tty';
import { RevstreamError, withPath } from '../../../streams/core/error.js';
import { checkEncoding } from '../../../streams/core/input/encoding.js';
import { count } from '../../../streams/core/strings.js';
import { type AuthorMap, parseAuthors } from '../../export/authors.js';
import { exportChunks, type ExportSummary } from '../../export/export-to-git.js';
import { OPENING } from '../../export/fast-import.js';
import { isStandardInput, print, readInput } from '../io.js';
import { warnOfNotices } from '../notices.js';
import { addExamples, type Command, repeatable, warn, wholeNumber } from '../program.js';
import { Progress } from '../progress.js';
import { addOutputFlag, save } from '../save.js';

interface Flags {
  only?: string[];
  authors?: string;
  gitignore?: true;
  salvage?: true;
  quiet?: true;
  output?: string;
  verifyChecksums: boolean;
  encoding?: string;
  maxUnpackedSize?: number;
  maxMembers?: number;
}

export function define(command: Command): void {
  command
    .summary('turn Arch archives into a stream for git fast-import')
    .description(
      'Write the history of Arch archives as a stream for git fast-import, with a branch for ' +
        'each version. It needs no tla.',
    )
    .argument('<archive...>', "an archive's folder; give all that tags and merges lead into")
    .option(
      '--only <name>',
      'only this version, branch or category, with its ancestors (repeatable)',
      repeatable,
    )
    .option('--authors <file>', 'rename authors, by lines of "old = Name <address>"')
    .option('--gitignore', "write Arch's naming rules as .gitignore files")
    .option('--salvage', 'export what can be built of a damaged archive, and name each loss')
    .option('-q, --quiet', 'show only warnings: no progress and no summary')
    .option('--no-verify-checksums', 'trust files that differ from their checksums')
    .option('--encoding <name>', 'how to read logs that are not UTF-8 (default: windows-1252)')
    .option('--max-unpacked-size <bytes>', 'the largest tree or changeset to accept', wholeNumber)
    .option('--max-members <count>', 'the most files and folders in one', wholeNumber)
    .action(run);
  addOutputFlag(command);
  addExamples(
    command,
    'git init new && revstream export ~/archives/2005 ~/archives/2006 | git -C new fast-import',
    'revstream export ~/archives/2006 --only app--main--1.0 --authors authors.txt -o app.stream',
  );
}

async function run(archives: string[], flags: Flags): Promise<void> {
  const isPrinted = isStandardInput(flags.output);
  if (isPrinted && isatty(1)) {
    const reason = 'the output is for git: add "| git -C REPOSITORY fast-import", or --output';
    throw new RevstreamError('BAD_OPTION', reason);
  }
  // Before anything can fail, so that git then fails too. A file stays as it was until there is more.
  if (isPrinted) await print(OPENING);
  const encoding = checkEncoding(flags.encoding);
  const authors = flags.authors === undefined ? {} : await readAuthors(flags.authors, encoding);
  const progress = flags.quiet ? undefined : new Progress();
  const chunks = exportChunks(archives, {
    ...flags,
    authors,
    onNotice: warnOfNotices(progress),
    onProgress: (done, total) => progress?.update(() => `${done} of ${count(total, 'revision')}`),
    onSummary(summary) {
      progress?.clear();
      if (!flags.quiet) describe(summary).forEach(warn);
    },
  });
  async function* batches(): AsyncGenerator<(string | Buffer)[]> {
    const unwritten = isPrinted ? [] : [OPENING];
    for await (const chunk of chunks) yield [...unwritten.splice(0), chunk];
  }
  try {
    await save(batches(), { input: flags.authors, output: flags.output });
  } finally {
    progress?.clear();
  }
}

async function readAuthors(path: string, encoding: string): Promise<AuthorMap> {
  const chunks: Buffer[] = [];
  for await (const chunk of readInput(path)) chunks.push(Buffer.from(chunk));
  try {
    return parseAuthors(Buffer.concat(chunks), encoding);
  } catch (error) {
    throw withPath(error, path);
  }
}

function describe({ commits, branches, tags, checkout, lost = [] }: ExportSummary): string[] {
  const tagged = tags.length > 0 ? `, with ${count(tags.length, 'tag')}` : '';
  const apart = `these are ${checkout.length} projects with no history in common; --only chooses one for a repository`;
  return [
    `exported ${count(commits, 'revision')} of ${count(branches.length, 'version')}${tagged}`,
    ...(lost.length > 0 ? [`${count(lost.length, 'revision')} could not be built`] : []),
    ...(checkout.length > 1 ? [apart] : []),
    ...checkout.map((branch) => `to see the files: git checkout ${branch}`),
  ];
}
