import { readFile, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { quote, RevstreamError } from '../../streams/core/error.js';
import type { Token } from '../../streams/core/tokens.js';
import { KIND_OF_VIM_GROUP } from '../../streams/render/text/vim-groups.js';
import { inScratchFolder } from '../system/scratch.js';
import { runTool, type Tool } from '../system/tool.js';
import { sourceName } from './languages.js';
import {
  addRun,
  cutLines,
  linesOf,
  MAX_HIGHLIGHTED_LINE,
  PLAIN,
  type Run,
  type Style,
} from './source-lines.js';

/** Variables for Vim's syntax files, as Vim expressions. Null leaves out one of the defaults. */
export type VimVariables = Record<string, string | null>;

export interface VimRun {
  filename?: string | undefined;
  /** Vim's `filetype`. */
  language?: string | undefined;
  vimVariables?: VimVariables | undefined;
  signal?: AbortSignal | undefined;
  onWarning?: ((message: string) => void) | undefined;
  /** Gets the command line and the script, before Vim runs. */
  onCommand?: ((command: string[], script: string) => void) | undefined;
}

const VIM: Tool = {
  command: 'vim',
  installHint: 'install Vim (Debian: vim), or use the internal engine',
};

/** No vimrc, plugins, viminfo or swap file, and no shell. */
const ARGUMENTS = ['-u', 'NONE', '-i', 'NONE', '-N', '-n', '-Z', '-es', '-S', 'script.vim'];

const DEFAULT_VARIABLES: VimVariables = { perl_include_pod: '1', 'b:is_bash': '1' };

/** Groups that Vim links to one of the ten, but that have a kind of their own. */
const FINER_STYLES: Record<string, Style> = {
  String: { kind: 'String', group: 'Constant' },
  Character: { kind: 'String', group: 'Constant' },
  Number: { kind: 'Number', group: 'Constant' },
  Float: { kind: 'Number', group: 'Constant' },
  Function: { kind: 'Subroutine', group: 'Identifier' },
};

const STYLES = new Map<string, Style>([
  ...Array.from(KIND_OF_VIM_GROUP, ([group, kind]): [string, Style] => [group, { kind, group }]),
  ...Object.entries(FINER_STYLES),
]);

// All that comes from outside reaches Vim as data, in files. The source is never opened as a
// buffer's file, so no modeline and no autocommand for reading sees it. The answer is a line of
// syntax ids for each line of source, one id a byte, and the names of the groups by id. A timer runs
// only while Vim waits, so one that is due at once tells that a variable's value prompts.
const SCRIPT = String.raw`set nomodeline encoding=utf-8 synmaxcol=${MAX_HIGHLIGHTED_LINE} maxmempattern=50000
let [s:name, s:filetype; s:assignments] = readfile('settings')
function s:Fail(reason, ...)
  call writefile([a:reason], 'report')
  quitall!
endfunction
try
  call setline(1, readfile('source', 'b'))
  if s:name !=# ''
    execute 'silent noautocmd file' fnameescape(s:name)
  endif
  for s:assignment in s:assignments
    silent! call timer_start(0, function('s:Fail', [s:assignment . ' waits for input']))
    execute 'let' s:assignment
    silent! call timer_stopall()
  endfor
catch
  call s:Fail(v:exception)
endtry
silent! syntax on
for s:group in ${JSON.stringify(Object.keys(FINER_STYLES))}
  execute 'highlight' s:group 'term=bold'
endfor
if s:filetype ==# ''
  silent! doautocmd filetypedetect BufRead
else
  silent! let &filetype = s:filetype
endif
silent! syntax sync fromstart
let s:ids = []
for s:line in range(1, line('$'))
  let s:columns = range(1, min([col([s:line, '$']) - 1, &synmaxcol]))
  call add(s:ids, join(map(s:columns, 'synID(s:line, v:val, 1)')))
endfor
let s:groups = []
while synIDattr(len(s:groups) + 1, 'name') !=# ''
  call add(s:groups, synIDattr(synIDtrans(len(s:groups) + 1), 'name'))
endwhile
call writefile(['', get(b:, 'current_syntax', ''), join(s:groups)] + s:ids, 'report')
quitall!
`;

/** The tokens of each line, from the real editor. */
export async function tokenizeWithVim(
  lines: readonly string[],
  run: VimRun,
): Promise<Iterable<Token[]>> {
  const settings = settingsOf(run);
  const report = await inScratchFolder(async (folder) => {
    // Vim would search the rest of a long line again and again, though it colours none of it.
    const starts = lines.map((line) => line.slice(0, 2 * MAX_HIGHLIGHTED_LINE));
    await writeFile(join(folder, 'source'), starts.join('\n'));
    await writeFile(join(folder, 'settings'), `${settings.join('\n')}\n`);
    await writeFile(join(folder, 'script.vim'), SCRIPT);
    await writeFile(
      join(folder, 'report'),
      'it wrote no result; a build with +eval and +syntax is needed',
    );
    run.onCommand?.([VIM.command, ...ARGUMENTS], SCRIPT);
    // Any error in a syntax file gives status 1, and still a usable result.
    await runTool(VIM, ARGUMENTS, { cwd: folder, signal: run.signal, okStatuses: [0, 1] });
    return readFile(join(folder, 'report'));
  });
  const reportLines = linesOf(report, 'utf8');
  const nextLine = (): string => reportLines.next().value ?? '';
  const [fault, syntax, groups] = [nextLine(), nextLine(), nextLine()];
  if (fault) throw new RevstreamError('TOOL_FAILED', `vim failed: ${fault}`);
  if (!syntax && run.language && run.language !== 'text') {
    run.onWarning?.(`Vim has no syntax for the file type ${quote(run.language)}`);
  }
  const styles = [PLAIN, ...groups.split(' ').map((group) => STYLES.get(group) ?? PLAIN)];
  return cutLines(lines, () => {
    const runs: Run[] = [];
    for (const id of nextLine().split(' ')) addRun(runs, styles[Number(id)] ?? PLAIN, 1);
    return runs;
  });
}

function settingsOf({ filename, language = '', vimVariables }: VimRun): string[] {
  if (!/^[\w.-]*$/.test(language)) {
    throw new RevstreamError('BAD_OPTION', `${quote(language)} is no name for a file type`);
  }
  const variables = Object.entries({ ...DEFAULT_VARIABLES, ...vimVariables });
  const assignments = variables.flatMap(([name, value]) => {
    if (!/^([bgtw]:|&)?[a-z_][\w#]*$/i.test(name)) {
      throw new RevstreamError('BAD_OPTION', `${quote(name)} is no name for a Vim variable`);
    }
    if (value !== null && !/^.+$/.test(value)) {
      throw new RevstreamError('BAD_OPTION', `the value of ${name} must be one line of Vim script`);
    }
    return value === null ? [] : `${name} = ${value}`;
  });
  return [filename === undefined ? '' : detectionName(filename), language, ...assignments];
}

/** The whole path, since Vim knows some types by their folder, with nothing that Vim would expand. */
function detectionName(filename: string): string {
  const path = join(dirname(resolve(filename)), sourceName(filename));
  return path.replace(/[^\p{L}\p{N}_.,:+=/\\-]/gu, '_');
}
