// What decides which commit a line belongs to, from the options and the repository's settings.
import { resolve } from 'node:path';
import { quote, RevstreamError } from '../../../streams/core/error.js';
import type { NoticeEvent } from '../../../streams/core/notice.js';
import { countOption } from '../../../streams/core/options.js';
import { NO_TEXT } from '../../../streams/history/annotate/file-text.js';
import { skipNotice } from '../../../streams/history/annotate/notices.js';
import { readOptional } from '../../system/files.js';
import { kindAt } from '../../system/place.js';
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
  /** Git: follows lines that were moved or copied within a file, as `git blame -M` does. */
  findMoves?: boolean | undefined;
  /** Git: and those from other files, as `git blame -C` does. A number up to 3 repeats that flag. */
  findCopies?: boolean | number | undefined;
  /** Git: gives authors as they were committed, not as `.mailmap` corrects them. */
  noMailmap?: boolean | undefined;
  /** Git: false is the same as `noMailmap`. */
  mailmap?: boolean | undefined;
}

export interface Rules {
  firstParent: boolean;
  ignoreWhitespace: boolean;
  ignored: ReadonlySet<string>;
  /** The flags that make `git blame` follow moved lines. */
  moves: string[];
}

interface RuleOptions extends BlameOptions {
  isWorkingTree: boolean;
  /** Ignores the commits of the list that GitHub looks for too. */
  usesRootList: boolean;
  onNotice: (notice: NoticeEvent) => void;
}

const ROOT_LIST = '.git-blame-ignore-revs';
const MOST_COPY_FLAGS = 3;

export async function readRules(snapshot: Snapshot, options: RuleOptions): Promise<Rules> {
  const { firstParent = false, ignoreWhitespace = false, ignoreRev = [] } = options;
  const named = [ignoreRev].flat().map((name) => checkRevision('ignoreRev', name));
  const listed = await listedHashes(snapshot, options);
  const commits = await snapshot.commitsNamed([...named, ...listed]);
  // A list may name commits that this clone lacks.
  const unknown = named.find((_, index) => commits[index] === undefined);
  if (unknown !== undefined) {
    const reason = `there is no revision ${unknown} to ignore`;
    throw new RevstreamError('NOT_FOUND', reason, { path: snapshot.root });
  }
  const ignored = new Set(commits.filter((commit) => commit !== undefined));
  return { firstParent, ignoreWhitespace, ignored, moves: moveFlags(options) };
}

export function moveFlags({ findMoves, findCopies }: BlameOptions): string[] {
  const copies = countOption('findCopies', Number(findCopies ?? 0), 0, 0);
  return [
    ...(findMoves ? ['-M'] : []),
    ...Array<string>(Math.min(copies, MOST_COPY_FLAGS)).fill('-C'),
  ];
}

async function listedHashes(snapshot: Snapshot, options: RuleOptions): Promise<string[]> {
  const given = [options.ignoreRevsFile ?? []].flat();
  const paths = [
    ...(await snapshot.settings(['--path', '--get-all', 'blame.ignoreRevsFile'])),
    ...given,
  ];
  const hashes = paths.slice(paths.lastIndexOf('') + 1).flatMap((path) => {
    const isGiven = given.includes(path);
    const content =
      (isGiven ? readOptional(path) : undefined) ?? readOptional(resolve(snapshot.root, path));
    if (content) return hashesIn(content, path, snapshot.commit.length);
    // People set this once for all their repositories, and most have no such file.
    if (!isGiven) return [];
    throw new RevstreamError('NOT_FOUND', 'there is no such list of revisions to ignore', { path });
  });
  if (!options.usesRootList || paths.includes('')) return hashes;
  return hashes.concat(await rootListHashes(snapshot, options));
}

/** Nobody asked for this list, so a fault in it costs only its line. */
async function rootListHashes(
  snapshot: Snapshot,
  { isWorkingTree, onNotice }: RuleOptions,
): Promise<string[]> {
  const location = resolve(snapshot.root, ROOT_LIST);
  let content;
  if (isWorkingTree && kindAt(location) === 'file') content = readOptional(location);
  else {
    const entry = (await snapshot.entries([ROOT_LIST])).find(({ path }) => path === ROOT_LIST);
    if (entry && !entry.isSubmodule) [content] = await snapshot.contents([entry.hash]);
  }
  const faults: RevstreamError[] = [];
  const hashes = hashesIn(content ?? NO_TEXT, ROOT_LIST, snapshot.commit.length, faults);
  if (faults[0]) onNotice(skipNotice(`${faults[0].message}; such lines are skipped`, ROOT_LIST));
  return hashes;
}

/** A bad line is added to `faults`, or else thrown. */
function hashesIn(
  content: Buffer,
  path: string,
  hashLength: number,
  faults?: RevstreamError[],
): string[] {
  // PowerShell's `>` writes UTF-16.
  const lines = content.toString(content[0] === 0xff ? 'utf16le' : 'utf8').split(/\r\n?|\n/);
  return lines.flatMap((line, index) => {
    const hash = line.replace(/#.*/s, '').trim();
    if (hash === '') return [];
    if (hash.length === hashLength && /^[\da-f]+$/i.test(hash)) return hash;
    const reason = `${quote(hash)} is not the whole hash of a commit to ignore`;
    const fault = new RevstreamError('BAD_RECORD', reason, { path, line: index + 1 });
    if (!faults) throw fault;
    faults.push(fault);
    return [];
  });
}
