// Git guards its names in every spelling that Windows or macOS takes for the same.

const IGNORED_BY_MACOS = /\xe2\x80[\x8c-\x8f\xaa-\xae]|\xe2\x81[\xaa-\xaf]|\xef\xbb\xbf/g;
const GIT_FOLDER = /(?:^|[/\\])(?:\.git|git~1)[. ]*(?:[/\\:]|$)|(?:^|\/)\.?(?:\/|$)/i;
const GIT_FILE = /(?:^|[/\\])(?:\.gitmodules|gitmod~[1-4])[. ]*(?::|$)/i;

/** Whether git keeps this path out of a tree. It has one character for each byte. */
export function isRefusedByGit(path: string, isSymlink: boolean): boolean {
  const name = path.replace(IGNORED_BY_MACOS, '');
  return GIT_FOLDER.test(name) || (isSymlink && GIT_FILE.test(name));
}
