// Every child process starts here: with an argument array, never through a shell.
import { delimiter } from 'node:path';
import type { Readable } from 'node:stream';
import type { Options } from 'execa';
import { RevstreamError } from '../../streams/core/error.js';
import { collect } from '../../streams/core/node/source.js';
import { findProgram } from './find-program.js';

export interface Tool {
  /** The program's name or path. */
  command: string;
  /** Completes "NAME was not found: ...". */
  installHint: string;
}

export interface ToolOptions {
  cwd?: string | undefined;
  /** Added to this process's environment; undefined removes a variable. */
  env?: Record<string, string | undefined> | undefined;
  /** A folder to add to each of these variables, which list folders as `PATH` does. */
  searchPaths?: Record<string, string> | undefined;
  input?: Uint8Array | string | Readable | undefined;
  signal?: AbortSignal | undefined;
  /** Exit statuses that are no failure; only 0 by default. */
  okStatuses?: readonly number[] | undefined;
}

interface Outcome {
  exitCode?: number | undefined;
  signal?: string | undefined;
  code?: string | undefined;
  originalMessage?: string | undefined;
}

/** Only the end of a tool's stderr is kept, so that a chatty one cannot fill the memory. */
const STDERR_LENGTH = 16 * 1024;

/** A tool's output as it comes. Leaving the loop ends the tool; a failure throws with its stderr. */
export async function* streamTool(
  tool: Tool,
  args: readonly string[],
  { cwd, env, searchPaths, input, signal, okStatuses = [0] }: ToolOptions = {},
): AsyncGenerator<Buffer> {
  const { execa } = await import('execa');
  signal?.throwIfAborted();
  const program = findProgram(tool.command);
  if (program === undefined) throw await failure(tool, { code: 'ENOENT' }, '', cwd);
  const child = execa(program, args, {
    buffer: false,
    reject: false,
    encoding: 'buffer',
    ...(input === undefined ? { stdin: 'ignore' } : { input }),
    ...(cwd !== undefined && { cwd }),
    env: variablesFor(env, searchPaths),
    ...(signal && { cancelSignal: signal }),
  } satisfies Options);
  let stderr = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    stderr = (stderr + text).slice(-STDERR_LENGTH);
  });
  let isRead = false;
  try {
    yield* child.stdout as AsyncIterable<Buffer>;
    isRead = true;
  } catch (error) {
    // A tool that never started closes its output early, and its outcome says why.
    if (child.pid !== undefined && !signal?.aborted) throw error;
  } finally {
    if (!isRead) child.kill();
    await child;
  }
  signal?.throwIfAborted();
  const outcome: Outcome = await child;
  if (outcome.exitCode === undefined || !okStatuses.includes(outcome.exitCode)) {
    throw await failure(tool, outcome, stderr.trim(), cwd);
  }
}

function variablesFor(
  env: ToolOptions['env'],
  searchPaths: ToolOptions['searchPaths'] = {},
): Record<string, string | undefined> {
  // On Windows a tool can be a batch file, which goes on to look for programs by itself.
  const variables: ToolOptions['env'] = { NoDefaultCurrentDirectoryInExePath: '1', ...env };
  for (const [name, folder] of Object.entries(searchPaths)) {
    const listed = name in variables ? variables[name] : process.env[name];
    variables[name] = listed ? listed + delimiter + folder : folder;
  }
  return variables;
}

/** A tool's whole output. */
export async function runTool(
  tool: Tool,
  args: readonly string[],
  options?: ToolOptions,
): Promise<Buffer> {
  return Buffer.concat(await collect(streamTool(tool, args, options)));
}

/**
 * Writes to a tool that has the terminal, such as a pager, until the text or the tool ends.
 * Resolves to false, with the text unread, when the tool is not installed.
 */
export async function showInTool(
  tool: Tool,
  args: readonly string[],
  texts: AsyncIterable<string>,
): Promise<boolean> {
  const program = findProgram(tool.command);
  if (program === undefined) return false;
  const { execa } = await import('execa');
  const child = execa(program, args, { stdio: ['pipe', 'inherit', 'inherit'], reject: false });
  if (child.pid === undefined) return false;
  // An interrupt is the tool's to handle while it runs.
  const ignore = (): void => undefined;
  process.on('SIGINT', ignore);
  const ended: Promise<Outcome> = child.finally(() => process.off('SIGINT', ignore));
  try {
    for await (const text of texts) {
      if (await new Promise((resolve) => child.stdin.write(text, resolve))) break;
    }
  } finally {
    child.stdin.end();
    await ended;
  }
  const outcome = await ended;
  if (outcome.exitCode) throw await failure(tool, outcome, '', undefined);
  return true;
}

async function failure(
  { command, installHint }: Tool,
  { exitCode, signal, code, originalMessage }: Outcome,
  stderr: string,
  cwd: string | undefined,
): Promise<RevstreamError> {
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    const { statSync } = await import('node:fs');
    return cwd !== undefined && !statSync(cwd, { throwIfNoEntry: false })?.isDirectory()
      ? new RevstreamError('NOT_FOUND', 'there is no such folder', { path: cwd })
      : new RevstreamError('TOOL_MISSING', `${command} was not found: ${installHint}`);
  }
  let what = `could not be run (${originalMessage ?? 'no reason given'})`;
  if (exitCode !== undefined) what = `failed with status ${exitCode}`;
  else if (signal !== undefined) what = `was ended by ${signal}`;
  const reason = stderr === '' ? `${command} ${what}` : `${command} ${what}: ${stderr}`;
  return new RevstreamError('TOOL_FAILED', reason, { stderr });
}
