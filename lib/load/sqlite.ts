// One SQLite file, through `node:sqlite` or, where Node lacks that, the package libsql.
import { resolve } from 'node:path';
import { type ErrorCode, RevstreamError } from '../../streams/core/error.js';

export type Value = string | number | null;

/** What the two drivers have in common. */
interface Driver {
  exec(sql: string): void;
  prepare(sql: string): Statement;
  close(): void;
}

interface Statement {
  run(...values: Value[]): { changes: number };
  all(...values: Value[]): unknown[];
}

type DriverClass = new (path: string) => Driver;

/** How long to wait for another program that is writing. */
const BUSY_TIMEOUT_MS = 30_000;
/** For a new file. Each page costs calls to the system, and most messages fit into one this size. */
const PAGE_SIZE = 16 * 1024;
const CACHE_KIB = 16 * 1024;

/** By SQLite's result code. Any other means that the file is not as a load leaves it. */
const FAILURES = new Map<number, [ErrorCode, string]>([
  [5, ['JOB_RUNNING', 'another program is writing to this database']],
  [8, ['IO_FAILED', 'this database or its folder is read-only']],
  [10, ['IO_FAILED', 'this database could not be read or written: is the disk full?']],
  [11, ['BAD_DATABASE', 'this database is damaged']],
  [13, ['IO_FAILED', 'no space left on device']],
  [14, ['IO_FAILED', 'this database could not be opened']],
  [18, ['LIMIT_EXCEEDED', "a text is longer than SQLite's limit"]],
  [26, ['BAD_DATABASE', 'this is not a SQLite database']],
]);

export class Database {
  readonly path: string;
  readonly #driver: Driver;
  readonly #statements = new Map<string, Statement>();
  #isWriting = false;

  /** Makes the file if it is not there, and changes nothing in it. */
  static async open(path: string): Promise<Database> {
    return new Database(path, builtInDriver() ?? (await peerDriver()));
  }

  private constructor(path: string, Driver: DriverClass) {
    this.path = path;
    // A whole path is never taken for `:memory:`, a URI or the address of a server.
    this.#driver = this.#attempt(() => new Driver(resolve(path)));
    // With foreign keys on, deleting a revision could reach into the user's own tables.
    this.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}; PRAGMA foreign_keys = OFF`);
  }

  /** With a write-ahead log, readers and the writer never wait for each other. */
  prepareForWriting(): void {
    this.exec(`
      PRAGMA page_size = ${PAGE_SIZE}; PRAGMA cache_size = -${CACHE_KIB};
      PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA temp_store = FILE`);
  }

  exec(sql: string): void {
    this.#attempt(() => this.#driver.exec(sql));
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#attempt(() => this.#prepare(sql).all(...values) as Row[]);
  }

  /** The first column of the first row. */
  value(sql: string, ...values: Value[]): Value | undefined {
    return Object.values(this.all<Record<string, Value>>(sql, ...values)[0] ?? {})[0];
  }

  /** Gives the number of rows that changed. Nobody sees them before `commit`. */
  write(sql: string, ...values: Value[]): number {
    this.begin();
    return this.#attempt(() => this.#prepare(sql).run(...values).changes);
  }

  begin(): void {
    if (!this.#isWriting) this.exec('BEGIN IMMEDIATE');
    this.#isWriting = true;
  }

  commit(): void {
    if (this.#isWriting) this.exec('COMMIT');
    this.#isWriting = false;
  }

  /**
   * Forgets what is not committed. libsql closes a file only once its statements are collected, so
   * the work of closing is spelled out: the lock ends, and the file holds all without its log.
   */
  close(): void {
    for (const sql of ['ROLLBACK', 'PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)']) {
      try {
        this.#driver.exec(sql);
      } catch {
        // There was nothing to do, or whoever opens the file next will do it.
      }
    }
    this.#statements.clear();
    this.#driver.close();
  }

  #prepare(sql: string): Statement {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, (statement = this.#driver.prepare(sql)));
    return statement;
  }

  #attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (cause) {
      const { errcode, rawCode, message } = cause as Error & { errcode?: number; rawCode?: number };
      // libsql gives no code for a file that it cannot open.
      const result = errcode ?? rawCode ?? (message.startsWith('ConnectionFailed') ? 14 : 0);
      const [code, reason] = FAILURES.get(result & 0xff) ?? [
        'BAD_DATABASE',
        `the tables cannot be written: ${message}`,
      ];
      throw new RevstreamError(code, reason, { path: this.path, cause });
    }
  }
}

/** Node 22 calls the module experimental as it loads, which is nothing that a user can act on. */
function builtInDriver(): DriverClass | undefined {
  const emitWarning = Reflect.get(process, 'emitWarning');
  process.emitWarning = () => undefined;
  try {
    const sqlite = process.getBuiltinModule('node:sqlite');
    return (sqlite as { DatabaseSync: DriverClass } | undefined)?.DatabaseSync;
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** Out of a bundler's sight: the package may be absent, and it holds a native library. */
const PEER = 'libsql';

async function peerDriver(): Promise<DriverClass> {
  try {
    const loaded: unknown = await import(/* webpackIgnore: true */ /* @vite-ignore */ PEER);
    return (loaded as { default: DriverClass }).default;
  } catch (cause) {
    const reason = `Node ${process.versions.node} has no SQLite of its own: run "npm install libsql" where revstream is installed, or use Node 22.13 or later`;
    throw new RevstreamError('TOOL_MISSING', reason, { cause });
  }
}
