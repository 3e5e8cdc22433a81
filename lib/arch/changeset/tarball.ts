// Unpacks a .tar.gz in memory. Annotating reads a small tarball for each revision, where setting
// up tar-stream's streams costs several times as much as all the rest.
import { constants as bufferLimits } from 'node:buffer';
import { constants, gunzipSync } from 'node:zlib';
import { type ErrorCode, quote, RevstreamError } from '../../../streams/core/error.js';
import { decodeText } from '../../../streams/core/input/encoding.js';
import { gzipFault, isGzip } from '../../../streams/core/input/gunzip.js';
import {
  Allowance,
  type ArchMember,
  findStray,
  type MemberOptions,
  type Members,
  type PathForm,
  PERMISSION_BITS,
  staysInside,
} from './members.js';

const BLOCK = 512;
const MAX_PATH_LENGTH = 4096;
/** Deflate cannot shrink anything by more than this. */
const MAX_RATIO = 1032;
const MAX_CHUNK = 2 ** 30;

/** Where each field of a header starts and ends. */
const FIELDS = {
  name: [0, 100],
  mode: [100, 108],
  size: [124, 136],
  checksum: [148, 156],
  type: [156, 157],
  link: [157, 257],
  magic: [257, 263],
  prefix: [345, 500],
} as const;

type Field = (typeof FIELDS)[keyof typeof FIELDS];
type Fail = (code: ErrorCode, reason: string) => never;

interface TarRecord {
  name: string;
  /** Tar's type letter. */
  type: string;
  mode: number;
  /** The target, for either kind of link. */
  content: Buffer;
}

const HARD_LINK = '1';
const SYMLINK = '2';
const KINDS: Partial<Record<string, ArchMember['kind']>> = {
  '\0': 'file',
  '0': 'file',
  '7': 'file',
  [HARD_LINK]: 'file',
  [SYMLINK]: 'symlink',
  '5': 'directory',
};

/** The members under the tarball's one top folder. `path` names the tarball in errors. */
export function unpackTarball(
  gzip: Buffer,
  path: string,
  options: MemberOptions = {},
  form: PathForm = 'text',
): Members {
  const fail: Fail = (code, reason) => {
    throw new RevstreamError(code, reason, { path });
  };
  const allowance = new Allowance(path, options);
  const members: Members = new Map();
  let top: string | undefined;

  const decode = (name: Buffer): string =>
    form === 'text' ? decodeText(name) : name.toString(form);
  const pathUnderTop = (name: string): string => {
    if (!staysInside(name)) fail('UNSAFE_PATH', `${quote(name)} lies outside the tarball's folder`);
    const tidy = normalized(name);
    if (tidy === '') return '';
    top ??= tidy.split('/', 1).join('');
    if (tidy === top || tidy.startsWith(`${top}/`)) return tidy.slice(top.length + 1);
    return fail('UNSAFE_PATH', `${quote(name)} lies outside the tarball's folder ${quote(top)}`);
  };
  const linkedContent = ({ name, content }: TarRecord): Buffer => {
    const target = members.get(pathUnderTop(decode(content)));
    if (target?.kind === 'file') return target.content;
    return fail('UNSAFE_PATH', `${quote(name)} is a hard link to no file of the tarball`);
  };

  readRecords(inflate(gzip, allowance, fail), decode, fail, (record) => {
    const { name, type, mode } = record;
    const kind = KINDS[type] ?? fail('BAD_ARCHIVE', `${quote(name)} is no file, folder or link`);
    const member = pathUnderTop(name);
    const content = type === HARD_LINK ? linkedContent(record) : record.content;
    allowance.take(content.length);
    const earlier = member === '' ? 'directory' : members.get(member)?.kind;
    if (earlier && earlier !== kind) {
      fail('UNSAFE_PATH', `the ${kind} ${quote(name)} takes the place of a ${earlier}`);
    }
    if (member !== '') members.set(member, { kind, mode: mode & PERMISSION_BITS, content });
  });
  const stray = findStray(members);
  if (stray !== undefined) fail('UNSAFE_PATH', `${quote(stray)} lies under a symlink or a file`);
  const { only } = options;
  if (only) for (const member of members.keys()) if (!only(member)) members.delete(member);
  return members;
}

/** Without empty parts and `.` parts. */
function normalized(name: string): string {
  if (!/(?:^|\/)\.(?:\/|$)|\/\//.test(name)) return name.endsWith('/') ? name.slice(0, -1) : name;
  return name
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/');
}

function inflate(gzip: Buffer, allowance: Allowance, fail: Fail): Buffer {
  if (gzip.length < 4) fail('TRUNCATED', 'the gzip data ends too soon');
  if (!isGzip(gzip)) fail('BAD_COMPRESSION', 'this is not gzip data');
  const maxOutputLength = Math.min(allowance.maxSize, bufferLimits.MAX_LENGTH);
  // The last four bytes give the size, unless the file is damaged. With it, zlib fills one buffer.
  const claimed = gzip.readUInt32LE(gzip.length - 4);
  const isCredible = claimed % BLOCK === 0 && claimed <= gzip.length * MAX_RATIO;
  if (isCredible && claimed > maxOutputLength) throw allowance.tooLarge();
  const expected = isCredible ? Math.min(claimed, MAX_CHUNK) : 0;
  try {
    return gunzipSync(gzip, { maxOutputLength, chunkSize: expected + constants.Z_DEFAULT_CHUNK });
  } catch (error) {
    const isTooLarge = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    if (isTooLarge) throw allowance.tooLarge();
    const { code, reason } = gzipFault(error);
    return fail(code, reason);
  }
}

/** Reads GNU, ustar and pax archives. */
function readRecords(
  tar: Buffer,
  decode: (name: Buffer) => string,
  fail: Fail,
  take: (record: TarRecord) => void,
): void {
  /** What earlier records say of the next member, where its own header has no room. */
  let long: { path?: Buffer; linkpath?: Buffer } = {};
  for (let at = 0; ;) {
    if (at + BLOCK > tar.length) fail('TRUNCATED', 'the tar data ends too soon');
    const sum = headerSum(tar, at);
    if (sum === 0) return;
    const size = octal(tar, at, FIELDS.size);
    if (octal(tar, at, FIELDS.checksum) !== sum || Number.isNaN(size)) {
      fail('BAD_ARCHIVE', `the tar header at byte ${at} is damaged`);
    }
    const type = String.fromCharCode(tar[at + FIELDS.type[0]] ?? 0);
    const data = tar.subarray(at + BLOCK, at + BLOCK + size);
    if (data.length < size) fail('TRUNCATED', 'the tar data ends too soon');
    if (type === 'L') long.path = untilNul(data);
    else if (type === 'K') long.linkpath = untilNul(data);
    else if (type === 'x') Object.assign(long, paxPaths(data, fail));
    else if (type !== 'g') {
      const name = long.path ?? shortName(tar, at);
      if (name.length > MAX_PATH_LENGTH) {
        fail('LIMIT_EXCEEDED', `a member's path is longer than ${MAX_PATH_LENGTH} bytes`);
      }
      const isLink = type === HARD_LINK || type === SYMLINK;
      const content = isLink ? (long.linkpath ?? text(tar, at, FIELDS.link)) : data;
      take({ name: decode(name), type, mode: octal(tar, at, FIELDS.mode), content });
      long = {};
    }
    at += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
  }
}

/** The sum of a header's bytes, with spaces for its own checksum; 0 for the closing empty block. */
function headerSum(tar: Buffer, at: number): number {
  const [from, to] = FIELDS.checksum;
  let sum = 0;
  for (let index = at; index < at + BLOCK; index++) sum += tar[index] ?? 0;
  if (sum === 0) return 0;
  for (let index = at + from; index < at + to; index++) sum += 0x20 - (tar[index] ?? 0);
  return sum;
}

function shortName(tar: Buffer, at: number): Buffer {
  const name = text(tar, at, FIELDS.name);
  // GNU's own format keeps times where ustar has the start of a long path.
  if (tar[at + FIELDS.prefix[0]] === 0 || text(tar, at, FIELDS.magic).toString() !== 'ustar') {
    return name;
  }
  return Buffer.concat([text(tar, at, FIELDS.prefix), Buffer.from('/'), name]);
}

/** Pax records are `LENGTH KEY=VALUE` and a line feed. */
function paxPaths(data: Buffer, fail: Fail): Record<string, Buffer> {
  const paths: Record<string, Buffer> = {};
  for (let at = 0; at < data.length;) {
    const [head = '', length, key] =
      /^(\d+) ([^=]*)=?/.exec(data.toString('latin1', at, at + 24)) ?? [];
    const end = at + Number(length);
    if (!(end > at && data[end - 1] === 10)) fail('BAD_ARCHIVE', 'a pax header is damaged');
    if (key === 'path' || key === 'linkpath') paths[key] = data.subarray(at + head.length, end - 1);
    at = end;
  }
  return paths;
}

function untilNul(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

function text(tar: Buffer, at: number, [from, to]: Field): Buffer {
  let end = at + from;
  while (end < at + to && tar[end] !== 0) end++;
  return tar.subarray(at + from, end);
}

/** NaN unless the field holds only octal digits, padded with spaces or NULs. */
function octal(tar: Buffer, at: number, [from, to]: Field): number {
  let value = 0;
  for (let index = at + from; index < at + to; index++) {
    const byte = tar[index] ?? 0;
    if (byte >= 0x30 && byte <= 0x37) value = value * 8 + byte - 0x30;
    else if (byte !== 0 && byte !== 0x20) return NaN;
  }
  return value;
}
