// A repository's attributes may name diff drivers, which the user's settings then define.
import type { Ask } from './environment.js';

/** What git takes for a hunk's heading when no driver has a pattern. */
const DEFAULT_HEADING = '^[A-Za-z_$].*';

/** In a busy server, some git may always be at work. */
const MAX_SHARING_MS = 10_000;

interface Answer {
  flags: Promise<string[]>;
  askedAt: number;
  users: number;
}

const answersInUse = new Map<string, Answer>();

/**
 * Runs a git with the flags that undo those settings. Gits that work side by side in a folder share
 * one question. It is forgotten with the last of them, so that the next job sees a changed setting.
 */
export async function* withoutDrivers(
  folder: string,
  ask: Ask,
  run: (flags: string[]) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  let answer = answersInUse.get(folder);
  if (!answer || performance.now() - answer.askedAt > MAX_SHARING_MS) {
    answer = { flags: askForFlags(ask), askedAt: performance.now(), users: 0 };
    answersInUse.set(folder, answer);
  }
  // The job that asked may be aborted, which is nothing to the others.
  const flags = answer.users++ === 0 ? answer.flags : answer.flags.catch(() => askForFlags(ask));
  try {
    yield* run(await flags);
  } finally {
    if (--answer.users === 0 && answersInUse.get(folder) === answer) answersInUse.delete(folder);
  }
}

async function askForFlags(ask: Ask): Promise<string[]> {
  const pattern = String.raw`^diff\.[^=]+\.(binary|x?funcname)$`;
  const names = await ask(['config', '-z', '--name-only', '--get-regexp', pattern]);
  return names
    .split('\0')
    .filter(Boolean)
    .flatMap((name) => ['-c', `${name}=${name.endsWith('.binary') ? 'auto' : DEFAULT_HEADING}`]);
}
