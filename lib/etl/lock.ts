// One job at a time for each file. The kernel holds the lock and ends it with the process, so there
// is no file to go stale and no process id to be reused.
import { createHash } from 'node:crypto';
import { close, constants, existsSync, openSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { promisify } from 'node:util';
import { RevstreamError } from '../../streams/core/error.js';
import { fileError } from '../system/files.js';

type Release = () => Promise<void>;

/** The flag of `open` on macOS and the BSDs, which Node does not name. */
const O_EXLOCK = 0x20;
/** All of a socket's name, since versions of Node fill up a shorter one differently. */
const SOCKET_NAME_LENGTH = 108;

/** Runs `work`, unless another job holds one of these files, which need not exist. */
export async function whileLocked<Result>(
  paths: readonly string[],
  work: () => Promise<Result>,
): Promise<Result> {
  const [path, ...others] = paths;
  if (path === undefined) return work();
  const release = await lock(path);
  try {
    return await whileLocked(others, work);
  } finally {
    await release?.();
  }
}

/** Undefined where the system allows no lock. */
async function lock(path: string): Promise<Release | undefined> {
  try {
    const real = existsSync(path) ? realpathSync(path) : path;
    const { dev, ino } = statSync(dirname(real), { bigint: true });
    const identity = `${String(dev)}:${String(ino)}:${basename(real)}`;
    const name = `revstream-${createHash('sha256').update(identity).digest('hex')}`;
    if (process.platform === 'win32') return await holdName(`\\\\.\\pipe\\${name}`);
    if (/darwin|bsd/.test(process.platform)) return holdFile(`${real}.lock`);
    return await holdName(`\0${name}`.padEnd(SOCKET_NAME_LENGTH, '-'));
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' || code === 'EAGAIN') {
      throw new RevstreamError('JOB_RUNNING', 'another job is already running on this file', {
        path,
      });
    }
    if (syscall === 'listen' || code === 'ENOTSUP') return undefined;
    throw fileError(error, path);
  }
}

/** Only one process can listen on a name. Nothing is ever sent. */
function holdName(path: string): Promise<Release> {
  return new Promise((resolve, reject) => {
    const server = process.getBuiltinModule('node:net').createServer((socket) => socket.destroy());
    const release: Release = () => new Promise((closed) => server.close(() => closed()));
    server.on('error', reject).listen({ path, exclusive: true }, () => resolve(release));
    server.unref();
  });
}

function holdFile(path: string): Release {
  const descriptor = openSync(path, constants.O_CREAT | constants.O_NONBLOCK | O_EXLOCK);
  return () => promisify(close)(descriptor);
}
