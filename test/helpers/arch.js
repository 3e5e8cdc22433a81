// Archives, trees and libraries made by real tla, in a home folder of their own.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { childEnv, findTool, scratch } from './tools.js';

export const ARCHIVE = 'dev@example.org--test';
export const VERSION = `${ARCHIVE}/app--main--1.0`;

/** A user of tla, with no setting of the real user's. */
export class ArchHome {
  #tla = findTool('tla');
  #folders = 0;

  constructor(path = scratch()) {
    this.path = path;
    mkdirSync(path, { recursive: true });
    /** For a child process that should be this user. */
    this.env = { HOME: path };
    this.setUser('Test Author <author@example.org>');
  }

  /** Makes this process, and so the library under test, this user. */
  enter() {
    process.env.HOME = this.path;
    delete process.env.ARCH_BACKEND;
    return this;
  }

  setUser(id) {
    this.tla('my-id', id);
  }

  /** Runs tla in `cwd`, and gives its output as bytes. Only `changes` may exit with 1. */
  run(cwd, args) {
    const env = childEnv({ ...this.env, TZ: 'UTC', EDITOR: 'false' });
    const { status, stdout, stderr, error } = spawnSync(this.#tla, args, {
      cwd,
      env,
      maxBuffer: 1 << 30,
    });
    if (status === 0 || (status === 1 && args[0] === 'changes')) return stdout;
    throw error ?? new Error(`tla ${args.join(' ')} exited with ${status}: ${stderr}${stdout}`);
  }

  /** Runs tla, and gives its output as text. */
  tla(...args) {
    return this.run(this.path, args).toString();
  }

  /** A path under the home that nothing uses yet. */
  newPath(kind) {
    return join(this.path, `${kind}${++this.#folders}`);
  }

  /** Makes and registers an archive, and gives its folder. `layout` is `baz` (flat) or `tla`. */
  makeArchive(name = ARCHIVE, { layout = 'baz', flags = [] } = {}) {
    const path = this.newPath('archive');
    this.tla('make-archive', ...(layout === 'tla' ? ['--tla'] : []), ...flags, name, path);
    return path;
  }

  /** An empty tree of a full version name, not yet imported. */
  initTree(version = VERSION, { method = 'explicit' } = {}) {
    const tree = new TlaTree(this, this.newPath('tree'));
    mkdirSync(tree.path);
    tree.tla('init-tree', version);
    if (method !== 'explicit') tree.tla('id-tagging-method', method);
    tree.addsIds = method === 'explicit';
    return tree;
  }

  /** Checks out a full version or revision name. */
  get(name) {
    const tree = new TlaTree(this, this.newPath('tree'));
    this.tla('get', name, tree.path);
    return tree;
  }

  /** Tags `from` into `version`, and checks that out. */
  tag(from, version, ...flags) {
    this.tla('tag', ...flags, from, version);
    return this.get(version);
  }

  /** Makes and registers a revision library that holds these revisions, and gives its folder. */
  makeLibrary(...revisions) {
    const path = this.newPath('library');
    mkdirSync(path);
    this.tla('my-revision-library', path);
    for (const revision of revisions) this.tla('library-add', revision);
    return path;
  }
}

/**
 * Changes a stored revision of a flat archive, and renews its checksums. `edit` gets the unpacked
 * changeset's folder and the log's path.
 */
export function repack(archive, revision, edit) {
  const [, name, version, level] = /\/((.*)--(.*))/.exec(revision);
  const cwd = join(archive, version, level);
  const [folder, tarball] = [`${name}.patches`, `${name}.patches.tar.gz`];
  execFileSync('chmod', ['-R', 'u+w', cwd]);
  execFileSync('tar', ['xzpf', tarball], { cwd });
  edit(join(cwd, folder), join(cwd, 'log'));
  execFileSync('tar', ['czf', tarball, '--remove-files', folder], { cwd });
  const sums = ['log', tarball, 'CONTINUATION']
    .filter((file) => existsSync(join(cwd, file)))
    .map(
      (file) =>
        `md5 ${file} ${createHash('md5')
          .update(readFileSync(join(cwd, file)))
          .digest('hex')}\n`,
    );
  writeFileSync(join(cwd, 'checksum'), `Signature-for: ${revision}\n${sums.join('')}`);
}

// tla overlooks an edit that keeps a file's size and its mtime in whole seconds.
let nextMtime = Date.UTC(2005, 0, 1) / 1000;

/** A working tree that is changed through real tla. */
export class TlaTree {
  /** Whether `write` gives new files and folders explicit ids. */
  addsIds = true;

  constructor(home, path) {
    this.home = home;
    this.path = path;
  }

  /** Runs tla in the tree, and gives its output as text. */
  tla(...args) {
    return this.home.run(this.path, args).toString();
  }

  get version() {
    return readFileSync(join(this.path, '{arch}/++default-version'), 'utf8').trim();
  }

  /** The full name of the newest revision. */
  get revision() {
    return this.tla('logs', '-f').trim().split('\n').at(-1);
  }

  /** Writes files by path, with their folders. Null removes a file or folder, and its id. */
  write(files, { add = this.addsIds } = {}) {
    const added = [];
    for (const [name, content] of Object.entries(files)) {
      const path = join(this.path, name);
      if (content === null) {
        rmSync(path, { recursive: true });
        rmSync(join(dirname(path), '.arch-ids', `${basename(path)}.id`), { force: true });
        continue;
      }
      for (let part = name; !existsSync(join(this.path, part)); part = dirname(part)) {
        if (!part.startsWith('{arch}')) added.push(`./${part}`);
      }
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      utimesSync(path, nextMtime, nextMtime++);
    }
    if (add && added.length > 0) this.tla('add', ...added.sort());
    return this;
  }

  /** Renames a file or folder, with its id. */
  move(from, to) {
    this.tla('mv', `./${from}`, `./${to}`);
    return this;
  }

  /** Writes files and makes `base-0`. Gives the revision's full name. */
  import(summary = 'Import', files = {}, options = {}) {
    return this.#record('import', summary, files, options);
  }

  /**
   * Writes files and commits. Gives the revision's full name.
   * Options: `body`, `headers` (more header lines, as one text), `flags` (such as `--seal`).
   */
  commit(summary, files = {}, options = {}) {
    return this.#record('commit', summary, files, options);
  }

  #record(command, summary, files, { body = '', headers = 'Keywords: \n', flags = [] }) {
    this.write(files);
    const log = this.home.newPath('log');
    writeFileSync(log, `Summary: ${summary}\n${headers}\n${body}`);
    this.tla(command, '--log', log, ...flags);
    return this.revision;
  }
}
