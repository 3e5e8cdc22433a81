// What decides which commit a line belongs to, from the options and the repository's settings.
import { resolve } from 'node:path';
import { quote, RevstreamError } from '../../../streams/core/error.js';
import { readOptional } from '../../system/files.js';
import { checkRevision } from '../log/arguments.js';
import type { Snapshot } from '../snapshot.js';

export interface BlameOptions {
  /** Git: follows only the first parent of a merge, which then owns the lines that it brought in. */
  firstParent?: boolean | undefined;
  /** Git: a change of white space alone leaves a line with its revision. */
  ignoreWhitespace?: boolean | undefined;
  /** Git: commits whose changed lines keep the revision of the line that they most likely were. */
  ignoreRev?: string | readonly string[] | undefined;
  /** Git: files that list such commits, after those of `blame.ignoreRevsFile`. `''` drops the earlier ones. */
  ignoreRevsFile?: string | readonly string[] | undefined;
  /** Git: gives authors as they were committed, not as `.mailmap` corrects them. */
  noMailmap?: boolean | undefined;
  /** Git: false is the same as `noMailmap`. */
  mailmap?: boolean | undefined;
}

export interface Rules {
  firstParent: boolean;
  ignoreWhitespace: boolean;
  ignored: ReadonlySet<string>;
}

export async function readRules(snapshot: Snapshot, options: BlameOptions): Promise<Rules> {
  const { firstParent = false, ignoreWhitespace = false, ignoreRev = [] } = options;
  const named = [ignoreRev].flat().map((name) => checkRevision('ignoreRev', name));
  const listed = await listedHashes(snapshot, [options.ignoreRevsFile ?? []].flat());
  const commits = await commitsNamed(snapshot, [...named, ...listed]);
  // A list may name commits that this clone lacks.
  const unknown = named.find((_, index) => commits[index] === undefined);
  if (unknown !== undefined) {
    const reason = `there is no revision ${unknown} to ignore`;
    throw new RevstreamError('NOT_FOUND', reason, { path: snapshot.root });
  }
  const ignored = new Set(commits.filter((commit) => commit !== undefined));
  return { firstParent, ignoreWhitespace, ignored };
}

async function listedHashes(snapshot: Snapshot, given: string[]): Promise<string[]> {
  const configured = await snapshot.pathSettings('blame.ignoreRevsFile');
  const paths = [...configured, ...given];
  return paths.slice(paths.lastIndexOf('') + 1).flatMap((path) => {
    const isGiven = given.includes(path);
    const content =
      (isGiven ? readOptional(path) : undefined) ?? readOptional(resolve(snapshot.root, path));
    if (content) return hashesIn(content, path, snapshot.commit.length);
    // People set this once for all their repositories, and most have no such file.
    if (!isGiven) return [];
    throw new RevstreamError('NOT_FOUND', 'there is no such list of revisions to ignore', { path });
  });
}

function hashesIn(content: Buffer, path: string, hashLength: number): string[] {
  // PowerShell's `>` writes UTF-16.
  const lines = content.toString(content[0] === 0xff ? 'utf16le' : 'utf8').split(/\r\n?|\n/);
  return lines.flatMap((line, index) => {
    const hash = line.replace(/#.*/s, '').trim();
    if (hash === '') return [];
    if (hash.length === hashLength && /^[\da-f]+$/i.test(hash)) return hash;
    const reason = `${quote(hash)} is not the whole hash of a commit to ignore`;
    throw new RevstreamError('BAD_RECORD', reason, { path, line: index + 1 });
  });
}

async function commitsNamed(snapshot: Snapshot, names: string[]): Promise<(string | undefined)[]> {
  if (names.length === 0) return [];
  const input = names.map((name) => `${name.replaceAll('\n', ' ')}^{commit}\n`).join('');
  const commits: (string | undefined)[] = [];
  for await (const lines of snapshot.lines(['cat-file', '--batch-check'], input)) {
    for (const line of lines) commits.push(/^([\da-f]+) commit \d+$/.exec(line)?.[1]);
  }
  return commits;
}
