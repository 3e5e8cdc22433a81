import { isatty } from 'node:tty';
import { RevstreamError } from '../../../streams/core/error.js';
import { describeRevision } from '../../../streams/history/bunches/revision-desc.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import type { VersionEvent } from '../../../streams/tla/events.js';
import { isLibraryFolder } from '../../arch/archive/library-storage.js';
import { isArchiveFolder } from '../../arch/archive/marks.js';
import { openArchStorage } from '../../arch/archive/open-storage.js';
import { defaultArchive, registeredArchives } from '../../arch/archive/params.js';
import { isStandardInput } from '../io.js';
import { warnOfNotices } from '../notices.js';
import { addExamples, type Command, formatOption } from '../program.js';
import { Progress } from '../progress.js';
import { revisionRow } from '../revision-row.js';
import { addOutputFlag, save } from '../save.js';

interface Flags {
  format: 'text' | 'ndjson';
  revisions?: boolean;
  verifyChecksums: boolean;
  encoding?: string;
  output?: string;
}

export function define(command: Command): void {
  command
    .summary('list the versions and revisions of an Arch archive or library')
    .description(
      'List the versions of an Arch archive or revision library. Only a remote archive needs tla.',
    )
    .argument(
      '[source]',
      "a folder or a registered archive's name (default: this folder, or else your default archive)",
    )
    .argument('[name]', 'only this category, branch, version or revision; FIRST and LATEST work')
    .addOption(formatOption('text', 'ndjson'))
    .option('-r, --revisions', 'list each revision too')
    .option('--no-verify-checksums', 'read what is left of a damaged archive')
    .option('--encoding <name>', 'how to read logs that are not UTF-8 (default: windows-1252)')
    .action(run);
  addOutputFlag(command);
  addExamples(
    command,
    'revstream browse ~/archives/2005',
    'revstream browse me@example.org--2005 app--main--LATEST --revisions',
  );
}

async function run(
  source: string | undefined,
  name: string | undefined,
  { format, revisions, output, ...options }: Flags,
): Promise<void> {
  const textOf =
    format === 'text' ? createOutline() : (event: object) => `${JSON.stringify(event)}\n`;
  const progress = isStandardInput(output) && isatty(1) ? undefined : new Progress();
  const onNotice = warnOfNotices(progress);
  const storage = openArchStorage(source ?? defaultSource(), { ...options, onNotice });
  async function* lines(): AsyncGenerator<string[]> {
    for await (const event of storage.browse(name ?? storage.workingName, { revisions })) {
      progress?.update(() => `reading ${event.id}`);
      yield [textOf(event)];
    }
  }
  try {
    await save(lines(), { output });
  } finally {
    progress?.clear();
  }
}

function defaultSource(): string {
  const source = isArchiveFolder('.') || isLibraryFolder('.') ? '.' : defaultArchive();
  if (source !== undefined) return source;
  const registered = registeredArchives().map((archive) => `\n  ${archive}`);
  const choice = registered.length > 0 ? `, or one of these:${registered.join('')}` : '';
  throw new RevstreamError('BAD_OPTION', `name the folder of an archive or a library${choice}`);
}

/** Indents archive, category, branch and version, and names each only when it changes. */
function createOutline(): (event: VersionEvent | RevisionEvent) => string {
  let above: string[] = [];
  return (event) => {
    if (event.type === 'revision') return `        ${revisionRow(describeRevision(event))}\n`;
    const { id, archive, category, branch, first, last } = event;
    const headings = [
      archive,
      `  ${category}`,
      `    ${branch ? `${category}--${branch}` : category}`,
    ];
    const firstNew = headings.findIndex((heading, depth) => heading !== above[depth]);
    above = headings;
    const range = first === last ? (first ?? '(empty)') : `${first ?? ''} .. ${last ?? ''}`;
    const version = `      ${id.slice(archive.length + 1)}  ${range}`;
    return [...(firstNew < 0 ? [] : headings.slice(firstNew)), version, ''].join('\n');
  };
}
