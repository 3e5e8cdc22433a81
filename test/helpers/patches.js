// Random changes to a folder, and git as the judge of a patch.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import fc from 'fast-check';
import { seeded } from './streams.js';
import { scratch } from './tools.js';

/** RUNS=n in the environment tries more cases. */
export const runs = (usual) => Number(process.env.RUNS ?? usual);

export function folderOf(files) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(
    paths.map((path) => [relative(folder, path), readFileSync(path, 'utf8')]),
  );
}

/** The files after a tool has applied the patch to them, or the tool's complaint. */
export function patchedBy([tool, ...args], files, patch) {
  const cwd = folderOf(files);
  const { status, stdout, stderr } = spawnSync(tool, args, { cwd, input: patch });
  return status === 0 ? filesIn(cwd) : `${stdout}${stderr}\n${patch}`;
}

export const gitApplied = (files, patch, ...flags) =>
  patchedBy(['git', 'apply', ...flags], files, patch);

export function gitDiff(before, after, ...flags) {
  const within = (side, files) =>
    Object.entries(files).map(([name, text]) => [`${side}/${name}`, text]);
  const cwd = folderOf(Object.fromEntries([...within('a', before), ...within('b', after)]));
  const args = ['diff', '--no-index', '--no-prefix', ...flags, 'a', 'b'];
  return spawnSync('git', args, { cwd, encoding: 'utf8', maxBuffer: Infinity }).stdout;
}

/** Pairs of folders with the same two files, made of `line`s and changed in a few places. */
export function sampleChanges(count, line, ends = ['\n']) {
  const edit = fc.tuple(fc.nat(50), fc.nat(2), fc.array(line, { maxLength: 3 }));
  const file = fc
    .tuple(
      fc.array(line, { minLength: 8, maxLength: 50, size: 'max' }),
      fc.array(edit, { maxLength: 4 }),
      fc.nat(50),
      fc.constantFrom(...ends),
      fc.constantFrom(...ends),
    )
    .map(([lines, edits, at, oldEnd, newEnd]) => {
      const changed = edits.reduce(
        (all, [from, gone, added]) => all.toSpliced(from, gone, ...added),
        lines,
      );
      return [lines.join('\n') + oldEnd, changed.toSpliced(at, 0, 'new').join('\n') + newEnd];
    });
  return fc.sample(fc.tuple(file, file), seeded(count)).map(([f, g]) => ({
    before: { 'lib/f': f[0], g: g[0] },
    after: { 'lib/f': f[1], g: g[1] },
  }));
}
