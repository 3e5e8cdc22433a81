import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { quote, RevstreamError } from '../../streams/core/error.js';
import type { Token } from '../../streams/core/tokens.js';
import { inScratchFolder } from '../system/scratch.js';
import { runTool, type Tool } from '../system/tool.js';
import { sourceName } from './languages.js';
import { readMarkup } from './markup-reader.js';
import { cutLines, linesOf, type Style } from './source-lines.js';

export interface EnscriptRun {
  filename?: string | undefined;
  language?: string | undefined;
  /** Tells only bold, taken for keywords, from italic, taken for comments. */
  mono?: boolean | undefined;
  signal?: AbortSignal | undefined;
}

const ENSCRIPT: Tool = {
  command: 'enscript',
  installHint: 'install GNU Enscript (Debian: enscript), or use the internal engine',
};

/** The faces of enscript's `emacs` style, by the tags that it writes for them. */
const STYLES: Record<string, Style | undefined> = {
  '<B>': { kind: 'Keyword', group: 'bold' },
  '<I>': { kind: 'Comment_Normal', group: 'italic' },
  '<FONT COLOR="#A020F0">': { kind: 'Keyword', group: 'keyword' },
  '<FONT COLOR="#DA70D6">': { kind: 'Builtin_Function', group: 'builtin' },
  '<FONT COLOR="#B22222">': { kind: 'Comment_Normal', group: 'comment' },
  '<FONT COLOR="#5F9EA0">': { kind: 'Directive', group: 'reference' },
  '<FONT COLOR="#0000FF">': { kind: 'Subroutine', group: 'function_name' },
  '<FONT COLOR="#228B22">': { kind: 'Type', group: 'type' },
  '<FONT COLOR="#BC8F8F">': { kind: 'String', group: 'string' },
  '<FONT COLOR="#B8860B">': { kind: 'Constant', group: 'variable_name' },
};

const [BODY_START, BODY_END] = ['<PRE>\n', '</PRE>'];

/** A longer line stays plain, since all of a line's tokens are held at once. */
const MAX_LINE_LENGTH = 50_000;

/** The tokens of each line, from the real program. */
export async function tokenizeWithEnscript(
  lines: readonly string[],
  { filename, language = '', mono, signal }: EnscriptRun,
): Promise<Iterable<Token[]>> {
  // enscript hands the language and the file's name to a shell, so both are kept harmless.
  if (!/^\w*$/.test(language)) throw unknownLanguage(language);
  const name = sourceName(filename ?? '').replace(/[^\w.+-]|^\.*$/g, '_');
  const path = `source/${name.slice(-100)}`;
  const html = await inScratchFolder(async (folder) => {
    await mkdir(join(folder, 'source'));
    const text = lines.map((line) => (line.length > MAX_LINE_LENGTH ? '\n' : `${line}\n`)).join('');
    await writeFile(join(folder, path), text);
    const colour = mono ? [] : ['--color'];
    const args = ['-q', '-whtml', '--style=emacs', ...colour, `-E${language}`, '-o-', path];
    const env = { HOME: folder, ENSCRIPT: undefined, GENSCRIPT: undefined, LC_ALL: 'C' };
    return runTool(ENSCRIPT, args, { cwd: folder, env, signal });
  });
  // For a language that it lacks, enscript writes nothing and ends with status 0. Its own rules name
  // some of those, as for `.md`.
  const [start, end] = [html.indexOf(BODY_START), html.lastIndexOf(BODY_END)];
  if (start < 0 && language !== '') throw unknownLanguage(language);
  const body =
    start < 0
      ? Buffer.alloc(0)
      : html.subarray(start + BODY_START.length, end < 0 ? undefined : end);
  const marked = readMarkup(linesOf(body, 'latin1'), (tag, outer) => STYLES[tag] ?? outer);
  return cutLines(lines, () => marked.next().value?.runs ?? []);
}

function unknownLanguage(language: string): RevstreamError {
  const reason = `enscript has no language ${quote(language)}: enscript --help-highlight lists them`;
  return new RevstreamError('BAD_OPTION', reason);
}
