import { RevstreamError } from '../../../streams/core/error.js';
import { checkEncoding } from '../../../streams/core/input/encoding.js';
import { ID_FILE } from '../../../streams/history/path-history.js';
import { formatChange } from '../../../streams/tla/changes.js';
import type { ChangeEvent, Modification } from '../../../streams/tla/events.js';
import type { Notify } from '../../arch/archive/notices.js';
import { findRepository, type SystemOptions } from '../../repository/find.js';
import { isWithin, kindAt } from '../../system/place.js';
import { warnOfNotices } from '../notices.js';
import { addExamples, type Command, formatOption } from '../program.js';
import { Progress } from '../progress.js';
import { shownPath } from '../revision-row.js';
import { addOutputFlag, save } from '../save.js';
import { archiveOption, systemOption } from '../tree-flags.js';

interface Flags extends SystemOptions {
  format: 'text' | 'ndjson' | 'tla';
  archive?: string[];
  encoding?: string;
  output?: string;
}

const NOTES: Record<Modification, string> = {
  text: '',
  binary: ' (binary)',
  permissions: ' (permissions)',
  'symlink-target': " (the symlink's target)",
  'file-to-symlink': ' (now a symlink)',
  'symlink-to-file': ' (no longer a symlink)',
};

const LOG_FOLDER = /^\{arch\}\/[A-Za-z]/;
const PATCH_LOG = /^\{arch\}\/[^/]+\/[^/]+\/([^/]+)\/([^/]+)\/patch-log\/([^/]+)$/;

export function define(command: Command): void {
  command
    .summary('list the uncommitted changes of a working tree')
    .description('List the uncommitted changes of an Arch tree or a git working tree.')
    .argument('[path]', 'only the changes to this file, or under this folder', '.')
    .addOption(formatOption('text', 'ndjson', 'tla'))
    .addOption(archiveOption())
    .addOption(systemOption())
    .option('--encoding <name>', 'how to read names that are not UTF-8 (default: windows-1252)')
    .action(run);
  addOutputFlag(command);
  addExamples(command, 'revstream changes', 'revstream changes lib --format ndjson');
}

async function run(path: string, flags: Flags): Promise<void> {
  const options = { ...flags, archives: flags.archive };
  const { scope, changes: readChanges } = await findRepository(path, 'changes', options);
  const encoding = checkEncoding(flags.encoding);
  const all = await showingProgress((listeners) =>
    readChanges({ ...options, encoding, ...listeners }),
  );
  const changes = all.filter(
    (change) => isWithin(change.path, scope) || isWithin(change.oldPath, scope),
  );
  if (changes.length === 0 && !kindAt(path)) {
    throw new RevstreamError('NOT_FOUND', 'there is no such file or folder', { path });
  }
  const formats = { text: describe, ndjson: JSON.stringify, tla: formatChange };
  const lines = changes.map((change) => formats[flags.format](change));
  await save([lines.map((line) => line && `${line}\n`)], flags);
}

async function showingProgress<Result>(
  work: (listeners: { onProgress: () => void; onNotice: Notify }) => Promise<Result>,
): Promise<Result> {
  const progress = new Progress();
  const showProgress = (): void =>
    progress.update(() => `comparing with the last revision: ${Math.round(process.uptime())} s`);
  // The timer runs while git or an archive is waited for, but not while folders are read.
  const timer = setInterval(showProgress, 250);
  try {
    return await work({ onProgress: showProgress, onNotice: warnOfNotices(progress) });
  } finally {
    clearInterval(timer);
    progress.clear();
  }
}

/** A line for people; empty for Arch's id files and log folders, which only repeat other lines. */
function describe({ path, oldPath, status, directory, modification }: ChangeEvent): string {
  const [, version, archive = '', level = ''] = PATCH_LOG.exec(path) ?? [];
  if (version !== undefined && status === 'added') {
    return `merged    ${shownPath(`${archive}/${version}--${level}`)}`;
  }
  if (ID_FILE.test(path) || (directory && LOG_FOLDER.test(path))) return '';
  const paths = oldPath === undefined ? [path] : [oldPath, path];
  const names = paths.map((name) => shownPath(directory ? `${name}/` : name));
  return `${status.padEnd(8)}  ${names.join(' => ')}${NOTES[modification ?? 'text']}`;
}
