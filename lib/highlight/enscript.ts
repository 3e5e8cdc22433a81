import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { quote, RevstreamError } from '../../streams/core/error.js';
import type { Token } from '../../streams/core/tokens.js';
import { inScratchFolder } from '../system/scratch.js';
import { runTool, type Tool } from '../system/tool.js';
import { sourceName } from './languages.js';
import { readMarkup } from './markup-reader.js';
import { cutBytes, type Style } from './source-lines.js';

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

/** The tokens of each line, from the real program. */
export async function tokenizeWithEnscript(
  lines: readonly string[],
  { filename, language = '', mono, signal }: EnscriptRun,
): Promise<Token[][]> {
  // enscript hands the language and the file's name to a shell, so both are kept harmless.
  if (!/^\w*$/.test(language)) throw unknownLanguage(language);
  const name = sourceName(filename ?? '').replace(/[^\w.+-]|^\.*$/g, '_');
  const path = `source/${name.slice(-100)}`;
  const html = await inScratchFolder(async (folder) => {
    await mkdir(join(folder, 'source'));
    await writeFile(join(folder, path), lines.map((line) => `${line}\n`).join(''));
    const colour = mono ? [] : ['--color'];
    const args = ['-q', '-whtml', '--style=emacs', ...colour, `-E${language}`, '-o-', path];
    const env = { HOME: folder, ENSCRIPT: undefined, GENSCRIPT: undefined, LC_ALL: 'C' };
    return (await runTool(ENSCRIPT, args, { cwd: folder, env, signal })).toString('latin1');
  });
  // For a language that it lacks, enscript writes nothing and ends with status 0. Its own rules name
  // some of those, as for `.md`.
  const [start, end] = [html.indexOf(BODY_START), html.lastIndexOf(BODY_END)];
  if (start < 0 && language !== '') throw unknownLanguage(language);
  const body = start < 0 ? '' : html.slice(start + BODY_START.length, end < 0 ? undefined : end);
  const marked = readMarkup(body, (tag, outer) => STYLES[tag] ?? outer);
  return lines.map((line, index) => cutBytes(line, marked[index]?.runs ?? []));
}

function unknownLanguage(language: string): RevstreamError {
  const reason = `enscript has no language ${quote(language)}: enscript --help-highlight lists them`;
  return new RevstreamError('BAD_OPTION', reason);
}
