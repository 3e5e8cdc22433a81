// Left to itself, the system looks for a program in the child's folder: Windows always, and the
// others for a relative entry of PATH. That folder is often a repository that someone else wrote.
import { accessSync, constants, statSync } from 'node:fs';
import { basename, delimiter, extname, isAbsolute, join, resolve } from 'node:path';

const found = new Map<string, string>();

/** The whole path of a program, given by its path or by a name on `PATH`. */
export function findProgram(command: string): string | undefined {
  if (basename(command) !== command) return resolve(command);
  const { PATH = '/usr/bin:/bin' } = process.env;
  const key = `${command}\0${PATH}`;
  const known = found.get(key);
  if (known !== undefined && isProgram(known)) return known;
  const program = PATH.split(delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
    .filter((folder) => isAbsolute(folder))
    .flatMap((folder) => fileNamesOf(command).map((name) => join(folder, name)))
    .find(isProgram);
  if (program !== undefined) found.set(key, program);
  return program;
}

function fileNamesOf(command: string): string[] {
  if (process.platform !== 'win32') return [command];
  const endings = (process.env.PATHEXT ?? '.COM;.EXE;.BAT;.CMD').split(';').filter(Boolean);
  const names = endings.map((ending) => command + ending.toLowerCase());
  return extname(command) === '' ? names : [command, ...names];
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
