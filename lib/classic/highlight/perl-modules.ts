// Finds a Perl module's file without loading it.
import { statSync } from 'node:fs';
import { basename, delimiter } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';
import { runTool } from '../../system/tool.js';

const PERL = { command: 'perl', installHint: 'install Perl' };

/** Where perl looks for modules; without perl, the folders in `PERL5LIB`. */
export async function perlSearchPath(): Promise<string[]> {
  try {
    return (await runTool(PERL, ['-e', 'print join "\\0", @INC'])).toString().split('\0');
  } catch (error) {
    if (!(error instanceof RevstreamError && error.code === 'TOOL_MISSING')) throw error;
    return process.env.PERL5LIB?.split(delimiter).filter(Boolean) ?? [];
  }
}

/** Takes `Getopt::Long`, `Getopt/Long.pm` or `lib/My::Module`. The current folder comes first. */
export function findPerlModule(name: string, searchPath: readonly string[]): string | undefined {
  const file = (basename(name).includes('.') ? name : `${name}.pm`).replaceAll('::', '/');
  const asGiven = name.includes('/') ? [file] : [];
  return [...asGiven, ...['.', ...searchPath].map((folder) => `${folder}/${file}`)].find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
