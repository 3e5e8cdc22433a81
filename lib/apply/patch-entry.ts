// What one file's diff makes of that file.
import { quote, RevstreamError } from '../../streams/core/error.js';
import { type AppliedHunk, patchBytes, type Rules } from '../../streams/diff/apply/apply-hunks.js';
import type { BinaryPatcher } from '../../streams/diff/apply/binary.js';
import type { FileDiffEvent } from '../../streams/diff/events.js';
import { isBlob } from '../../streams/diff/syntax/blob-hashes.js';
import { contentOf, type Entry, type Kind } from './folder-view.js';

export interface Patchers {
  rules: Rules;
  binary: BinaryPatcher;
}

const NO_CONTENT = Buffer.alloc(0);

const refusal = (reason: string): RevstreamError => new RevstreamError('DOES_NOT_APPLY', reason);

/** A submodule is a folder, whose content is not this diff's business. */
export function kindOfMode(mode: string | undefined): Kind | undefined {
  if (mode === undefined) return undefined;
  return mode === '120000' ? 'symlink' : mode === '160000' ? 'folder' : 'file';
}

/** `old` is undefined for a new file. For a deleted one, the result is what its hunks leave. */
export function patchEntry(
  old: Entry | undefined,
  diff: FileDiffEvent,
  patchers: Patchers,
): { entry: Entry; hunks: AppliedHunk[] } {
  if (old) checkKind(old, diff);
  const kind = kindOfMode(diff.newMode) ?? old?.kind ?? 'file';
  const before = old && contentOf(old);
  let patched = { parts: old?.parts ?? [], applied: [] as AppliedHunk[] };
  if (diff.binary) {
    patched.parts = [patchBinary(before, diff, patchers.binary)];
  } else if (diff.hunks.length > 0 && kind !== 'folder') {
    patched = patchBytes(before ?? NO_CONTENT, diff.hunks, patchers.rules);
    checkLastLine(patched, diff);
  }
  const target = kind === 'symlink' && diff.newPath !== null ? contentOf(patched) : undefined;
  if (target?.length === 0 || target?.includes(0)) {
    throw new RevstreamError('BAD_HUNK', 'the target of this symlink is empty, or holds a NUL');
  }
  const mode = modeOf(old?.kind === kind ? old : undefined, diff);
  return { entry: { kind, parts: patched.parts, ...mode }, hunks: patched.applied };
}

/** Throws unless the diff of a deleted file accounts for all of it. `left` is what it leaves. */
export function checkRemoval(left: Buffer, diff: FileDiffEvent): void {
  const { anyContent, hunks, oldHash } = diff;
  if (left.length === 0) return;
  // `git diff -D` gives a hash in place of the lines.
  if (hunks.length === 0 && (anyContent ?? (oldHash !== undefined && isBlob(left, oldHash))))
    return;
  const [line = ''] = left.subarray(0, 256).toString().split('\n', 1);
  throw refusal(`the file to delete has content that the diff does not know: ${quote(line)}`);
}

/** A diff that stops in an added line was either trimmed or cut off, and only a hash tells which. */
function checkLastLine(patched: Pick<Entry, 'parts'>, { hunks, newHash }: FileDiffEvent): void {
  if (!hunks.at(-1)?.lines.some(({ eol, kind }) => eol === '' && kind === 'add')) return;
  if (newHash !== undefined && isBlob(contentOf(patched), newHash)) return;
  const reason = 'the diff stops within an added line; if that is whole, end it with a line feed';
  throw new RevstreamError('TRUNCATED', reason);
}

function checkKind({ kind }: Entry, { oldMode, hunks, binary }: FileDiffEvent): void {
  const expected = kindOfMode(oldMode);
  if (kind === 'other') throw refusal('this is a device, a pipe or a socket, and not a file');
  if (kind === 'symlink' && expected === undefined && (hunks.length > 0 || binary)) {
    throw new RevstreamError('UNSAFE_PATH', 'this is a symlink, and the diff is of a file');
  }
  const isAsExpected = expected === undefined ? kind !== 'folder' : kind === expected;
  if (isAsExpected) return;
  const what = expected === 'folder' ? 'submodule' : (expected ?? 'file');
  throw refusal(`this is a ${kind}, and the diff is of a ${what}`);
}

/** A file keeps its permissions. A change of mode gives or takes the right to run it. */
function modeOf(
  old: Entry | undefined,
  { oldMode, newMode }: FileDiffEvent,
): Pick<Entry, 'permissions' | 'isExecutable'> {
  let permissions = old?.permissions;
  if (old && (newMode === undefined || newMode === oldMode)) {
    return { permissions, isExecutable: old.isExecutable };
  }
  const isExecutable = (parseInt(newMode ?? '0', 8) & 0o100) !== 0;
  if (permissions !== undefined) {
    permissions = isExecutable ? permissions | ((permissions & 0o444) >> 2) : permissions & ~0o111;
  }
  return { permissions, isExecutable };
}

/** Binary data has no context, so the hashes of the `index` line vouch for both sides. */
function patchBinary(old: Buffer | undefined, diff: FileDiffEvent, patcher: BinaryPatcher): Buffer {
  const { binaryPatch, oldHash, newHash } = diff;
  const isRemoval = newHash !== undefined && /^0+$/.test(newHash);
  if (binaryPatch === undefined && !isRemoval) {
    const reason = 'the diff lacks the data of this binary file: make it with git diff --binary';
    throw new RevstreamError('UNSUPPORTED_FORMAT', reason);
  }
  if (old && oldHash === undefined) {
    throw new RevstreamError('BAD_HEADER', 'this binary patch lacks its index line');
  }
  if (old && !isBlob(old, oldHash ?? '')) {
    const isApplied = newHash !== undefined && isBlob(old, newHash);
    throw refusal(`the binary patch ${isApplied ? 'is applied already' : 'is for other content'}`);
  }
  if (binaryPatch === undefined || isRemoval) return NO_CONTENT;
  const content = patcher.apply(old ?? NO_CONTENT, binaryPatch);
  if (newHash === undefined || isBlob(content, newHash)) return content;
  throw new RevstreamError('BAD_HUNK', 'the binary patch does not give the content that it names');
}
