import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The name, size and time of all that is in a folder, to show that nothing wrote to it. */
export function writeTimes(path) {
  const stats = lstatSync(path);
  const inner = stats.isDirectory() ? readdirSync(path) : [];
  return [
    `${path} ${stats.size} ${stats.mtimeMs}`,
    ...inner.flatMap((name) => writeTimes(join(path, name))),
  ];
}
