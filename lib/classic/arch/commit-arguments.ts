// The arguments of the tla commands that record a revision.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type OptionKinds, STAGE_OPTIONS } from '../../../streams/core/arguments.js';
import { RevstreamError } from '../../../streams/core/error.js';
import type { StageOptions } from '../../../streams/core/options.js';
import { pathArgument } from '../../system/tla.js';

interface LogChoice extends StageOptions {
  /** A log file to use. With none of these three, the draft from `makeLog` is used. */
  log?: string | undefined;
  summary?: string | undefined;
  /** The log's body. */
  logMessage?: string | undefined;
}

export interface ArchImportOptions extends LogChoice {
  /** False fails if the archive lacks the version, rather than create it. */
  setup?: boolean | undefined;
}

export interface ArchCommitOptions extends LogChoice {
  /** Commit only the changes to these files. */
  files?: readonly string[] | undefined;
  /** The same, from a file that lists them. */
  fileList?: string | undefined;
  /** Fail if any source lacks an id. */
  strict?: boolean | undefined;
  /** Make `version-0`. */
  seal?: boolean | undefined;
  /** Make a `versionfix`. */
  fix?: boolean | undefined;
  /** Commit even if the archive has revisions that the tree lacks. */
  outOfDateOk?: boolean | undefined;
}

const LOG_OPTIONS: OptionKinds<LogChoice> = {
  ...STAGE_OPTIONS,
  log: 'string',
  summary: 'string',
  logMessage: 'string',
};

export const IMPORT_OPTIONS: OptionKinds<ArchImportOptions> = { ...LOG_OPTIONS, setup: 'other' };

export const COMMIT_OPTIONS: OptionKinds<ArchCommitOptions> = {
  ...LOG_OPTIONS,
  files: 'strings',
  fileList: 'string',
  strict: 'other',
  seal: 'other',
  fix: 'other',
  outOfDateOk: 'other',
};

export function draftLogPath(root: string, version: string): string {
  return join(root, `++log.${version.split('/').reverse().join('--')}`);
}

const flag = (name: string, isSet: boolean | undefined): string[] => (isSet ? [name] : []);
const valued = (name: string, value: string | undefined): string[] =>
  value === undefined ? [] : [name, value];

/** Without a log `tla commit` would start an editor, whereas `tla import` writes one itself. */
function checkHasLog(root: string, version: string, { log, summary, logMessage }: LogChoice): void {
  if ((log ?? summary ?? logMessage) !== undefined || existsSync(draftLogPath(root, version)))
    return;
  const reason = 'a revision needs a log: give summary or log, or fill in the draft from makeLog';
  throw new RevstreamError('BAD_OPTION', reason);
}

function logArguments(root: string, { log, summary, logMessage }: LogChoice): string[] {
  return [
    ...valued('--log', log && resolve(root, log)),
    // The summary is a header, which an empty or unindented line would end.
    ...valued('--summary', summary?.trim().replace(/\n\s*/g, '\n ')),
    ...valued('--log-message', logMessage),
  ];
}

export function importArguments(
  root: string,
  version: string,
  options: ArchImportOptions,
): string[] {
  const setup = options.setup === false ? '--no-setup' : '--setup';
  return ['import', setup, ...logArguments(root, options), version];
}

export function commitArguments(
  root: string,
  version: string,
  options: ArchCommitOptions,
): string[] {
  const { files, fileList } = options;
  if (files?.length === 0) throw new RevstreamError('BAD_OPTION', 'files names no file to commit');
  checkHasLog(root, version, options);
  return [
    'commit',
    ...logArguments(root, options),
    ...flag('--strict', options.strict),
    ...flag('--seal', options.seal),
    ...flag('--fix', options.fix),
    ...flag('--out-of-date-ok', options.outOfDateOk),
    ...valued('--file-list', fileList && resolve(root, fileList)),
    version,
    ...(files ? ['--', ...files.map(pathArgument)] : []),
  ];
}
