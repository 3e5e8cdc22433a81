import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch, skipping } from './tools.js';

let installed;

/** Whether git is this version, such as `2.38`, or a later one. */
export function hasGit(version) {
  installed ??= /\d+\.\d+/.exec(execFileSync('git', ['--version']))[0];
  return installed.localeCompare(version, 'en', { numeric: true }) >= 0;
}

/** Options for a test of something that the oldest git we support does not have. */
export const needsGit = (version) => (hasGit(version) ? {} : skipping(`needs git ${version}`));

/** A real git repository that no setting of the user's reaches. Commits are an hour apart. */
export class GitRepository {
  #time = Date.UTC(2024, 2, 5, 10) / 1000;

  constructor(path = scratch()) {
    this.path = path;
    mkdirSync(path, { recursive: true });
    this.git('init', '-q', '--template=');
    this.write({ '.git/HEAD': 'ref: refs/heads/main\n' });
    // Each commit would start one more git, to look for garbage.
    appendFileSync(join(path, '.git/config'), '[maintenance]\nauto = false\n[gc]\nauto = 0\n');
  }

  /** Runs git, and gives its output as bytes. */
  git(...args) {
    return this.feed(undefined, ...args);
  }

  /** The same, with something for git to read. */
  feed(input, ...args) {
    const date = `${this.#time} +0100`;
    const env = {
      PATH: process.env.PATH,
      HOME: this.path,
      TZ: 'UTC',
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_AUTHOR_NAME: 'Test Author',
      GIT_AUTHOR_EMAIL: 'author@example.org',
      GIT_AUTHOR_DATE: date,
      GIT_COMMITTER_NAME: 'Test Committer',
      GIT_COMMITTER_EMAIL: 'committer@example.org',
      GIT_COMMITTER_DATE: date,
    };
    return execFileSync('git', args, {
      cwd: this.path,
      env,
      input,
      stdio: 'pipe',
      maxBuffer: 1 << 30,
    });
  }

  /** Writes files by path; null removes one. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const path = join(this.path, name);
      mkdirSync(dirname(path), { recursive: true });
      if (content === null) rmSync(path);
      else writeFileSync(path, content);
    }
  }

  /** Writes files, commits everything, and gives the commit's hash. */
  commit(message, files = {}, ...flags) {
    this.write(files);
    this.git('add', '-A');
    const commit = ['commit', '--allow-empty', '--allow-empty-message', '-m', message, ...flags];
    const report = this.git('-c', 'core.abbrev=40', ...commit).toString();
    this.#time += 3600;
    return /^\[.*? ([\da-f]{40})\]/.exec(report)[1];
  }

  /** Commits as another tool might: `rest` follows the parent, with a character for each byte. */
  commitLiterally(rest, files = {}) {
    this.write(files);
    this.git('add', '-A');
    const start = `tree ${this.git('write-tree')}parent ${this.git('rev-parse', 'HEAD')}`;
    const store = ['hash-object', '-t', 'commit', '-w', '--literally', '--stdin'];
    const id = this.feed(Buffer.from(start + rest, 'latin1'), ...store)
      .toString()
      .trim();
    this.git('update-ref', 'HEAD', id);
    return id;
  }
}
