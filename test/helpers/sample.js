// The sample project, which tla made and which tests can read without it.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratch } from './tools.js';

export const SAMPLE = join(ROOT, 'examples/sample');
export const SAMPLE_ARCHIVE = 'tally@example.org--2005';
export const DEVEL = `${SAMPLE_ARCHIVE}/tally--devel--0`;
export const STABLE = `${SAMPLE_ARCHIVE}/tally--stable--1.0`;

/** A copy of the sample's archive to damage. */
export function copyArchive() {
  const folder = join(scratch(), 'archive');
  cpSync(join(SAMPLE, 'archive'), folder, { recursive: true });
  return folder;
}

/** A file of a revision in such an archive. `name` may be the end of a tarball's name, as `.src`. */
export function revisionFile(folder, revision, name) {
  const [category, branch, number, level] = revision.split('/')[1].split('--');
  const version = `${category}--${branch}--${number}`;
  const file = name.startsWith('.') ? `${version}--${level}${name}.tar.gz` : name;
  return join(folder, category, `${category}--${branch}`, version, level, file);
}
