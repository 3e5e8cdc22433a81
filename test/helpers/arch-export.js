// Imports an export with real git, and reads both sides in one form.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { exportToGit } from 'revstream';
import { childEnv, revstream, scratch } from './tools.js';

const GIT_ENV = { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };

/** A new repository that was given this stream. */
export class Imported {
  constructor(stream) {
    this.path = scratch();
    this.git('init', '-q');
    const options = { cwd: this.path, env: childEnv(GIT_ENV) };
    this.importStatus = spawnSync('git', ['fast-import', '--quiet'], {
      ...options,
      input: stream,
    }).status;
    const { status, stdout, stderr } = spawnSync('git', ['fsck', '--strict'], options);
    this.complaints = `${status || ''}${stdout}${stderr}`.replace(/^notice:.*\n/gm, '');
    const format = '--format=%H %(trailers:key=Arch-Revision,valueonly,separator=%x2C)';
    /** Each commit's hash, by its revision. */
    this.hashes = Object.fromEntries(
      this.lines('log', '--all', format).map((line) => line.split(' ').reverse()),
    );
  }

  #run(args) {
    return execFileSync('git', args, { cwd: this.path, env: childEnv(GIT_ENV) });
  }

  git(...args) {
    return this.#run(args).toString();
  }

  lines(...args) {
    return this.git(...args)
      .split('\n')
      .filter(Boolean);
  }

  show(revision, format) {
    return this.git('show', '-s', `--format=${format}`, this.hashes[revision]).trimEnd();
  }

  revisionOf(hash) {
    return Object.keys(this.hashes).find((revision) => this.hashes[revision] === hash);
  }

  parents(revision) {
    return (this.show(revision, '%P').match(/\S+/g) ?? []).map((hash) => this.revisionOf(hash));
  }

  /** What each ref leads to. */
  get refs() {
    const lines = this.lines('for-each-ref', '--format=%(refname) %(objectname) %(*objectname)');
    return Object.fromEntries(
      lines
        .map((line) => line.split(' '))
        .map(([ref, hash, peeled]) => [ref, this.revisionOf(peeled || hash)]),
    );
  }

  /** Each file's mode and hash, by the bytes of its path. */
  files(revision) {
    const listing = this.#run(['ls-tree', '-rz', this.hashes[revision]]).toString('latin1');
    return Object.fromEntries(
      Array.from(listing.matchAll(/(\d+) blob (\w+)\t(.*?)\0/gs), ([, mode, hash, path]) => [
        path,
        `${mode} ${hash}`,
      ]),
    );
  }
}

/** Imports what the library gives, which is quicker than the command. `told` has its notices. */
export async function imported(archives, options) {
  let told = '';
  const onNotice = ({ code, message }) => (told += `${code} ${message}\n`);
  const stream = await buffer(exportToGit(archives, { onNotice, ...options }));
  return Object.assign(new Imported(stream), { told });
}

/** Runs `revstream export` as a user with no Arch settings and no tla, and imports its output. */
export function exported(...args) {
  const env = { HOME: scratch(), PATH: '' };
  const { status, stdout, stderr } = revstream(['export', ...args], { encoding: 'buffer', env });
  return Object.assign(new Imported(stdout), { status, stderr: stderr.toString() });
}

/** The same as `Imported.files`, of a checkout without Arch's control files. */
export function checkedOutFiles(root, prefix = '') {
  const bytes = (path) => Buffer.from(`${root}/${path}`, 'latin1');
  const entry = (mode, content) =>
    `${mode} ${createHash('sha1').update(`blob ${content.length}\0`).update(content).digest('hex')}`;
  const files = readdirSync(bytes(prefix), 'latin1').map((name) => {
    const path = prefix + name;
    const stats = lstatSync(bytes(path));
    if (name === '{arch}' || name === '.arch-ids') return {};
    if (stats.isDirectory()) return checkedOutFiles(root, `${path}/`);
    if (stats.isSymbolicLink())
      return { [path]: entry(120000, readlinkSync(bytes(path), 'buffer')) };
    return { [path]: entry(stats.mode & 0o100 ? 100755 : 100644, readFileSync(bytes(path))) };
  });
  return Object.assign({}, ...files);
}
