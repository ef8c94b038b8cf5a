import { asyncProvider, construct, defineModule, disposalSignal } from "@sheaf/sheaf";
import { intoMap, singleton, token } from "@sheaf/sheaf";
import { mkdirSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { Config } from "./config.ts";
import { isStale, type Version } from "./files.ts";
import { Commands, EXIT, type Perform } from "./run.ts";
import { cannot, count, type Failure, Terminal } from "./terminal.ts";

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS hashes (
    path TEXT PRIMARY KEY,
    stamp TEXT NOT NULL,
    hash TEXT NOT NULL
  ) STRICT, WITHOUT ROWID;
`;

function open(path: string): DatabaseSync {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const sql = new DatabaseSync(path);
  sql.exec("PRAGMA busy_timeout = 2000");
  try {
    sql.exec("PRAGMA journal_mode = WAL");
  } catch {
    // If two processes create the file at once, SQLite lets only one of them set this mode. Any
    // other error is thrown again by the statements below.
  }
  sql.exec("PRAGMA synchronous = NORMAL");
  sql.exec(SCHEMA);
  return sql;
}

/**
 * SQLite's messages for a file that is damaged or belongs to another program. This tool never
 * replaces such a file.
 */
const UNFIT = /not a database|malformed|unsupported file format|no such column|has \d+ columns/;
const UNREACHABLE = /unable to open|readonly|mkdir/;

function adviceOn(error: unknown): string | undefined {
  const text = String(error);
  if (UNFIT.test(text)) return 'Move it away to start a new one, or set "database" to another file';
  if (UNREACHABLE.test(text)) return 'Set "database" to a file that you may write';
}

/** The hash of each file that has been read. Every change is committed at once. */
export class Database implements Disposable {
  readonly #path: string;
  readonly #sql: DatabaseSync;
  #failure: Failure | undefined;

  constructor({ database }: Config) {
    this.#path = database;
    this.#sql = this.#attempt(() => open(database));
  }

  /** The files that SQLite itself is writing. */
  ownFiles(): string[] {
    const path = this.#attempt(() => realpathSync(this.#path));
    return [path, `${path}-wal`, `${path}-shm`];
  }

  hashOf({ path, stamp }: Version): string | undefined {
    const query = "SELECT hash FROM hashes WHERE path = ? AND stamp = ?";
    return this.#query<{ hash: string }>(query, path, stamp).at(0)?.hash;
  }

  versions(): Version[] {
    return this.#query<Version>("SELECT path, stamp FROM hashes");
  }

  save({ path, stamp }: Version, hash: string): void {
    this.#query("INSERT OR REPLACE INTO hashes VALUES (?, ?, ?)", path, stamp, hash);
  }

  forget({ path, stamp }: Version): void {
    this.#query("DELETE FROM hashes WHERE path = ? AND stamp = ?", path, stamp);
  }

  /**
   * The resolver calls this method after it has disposed everything that depends on the database.
   */
  [Symbol.dispose](): void {
    this.#sql.close();
  }

  #query<Row>(query: string, ...values: string[]): Row[] {
    return this.#attempt(() => this.#sql.prepare(query).all(...values) as Row[]);
  }

  #attempt<T>(work: () => T): T {
    // After one failure, fail at once. Otherwise every file that is still being read would wait its
    // own 2 s for a locked database.
    if (this.#failure) throw this.#failure;
    try {
      return work();
    } catch (error) {
      this.#failure = cannot("use the database", this.#path, error, adviceOn(error));
      throw this.#failure;
    }
  }
}

export const Db = token("Db").of<Database>();
const Prune = token("Prune").of<Perform>();

export const database = defineModule("database", () => [
  singleton(Db, [Config], construct(Database)),

  singleton(intoMap(Commands, "prune"), [asyncProvider(Prune)], (load) => ({
    summary: "Forget the hashes of files that have changed or gone",
    load,
  })),
  singleton(Prune, [Db, Terminal, disposalSignal()], (db, terminal, signal) => async () => {
    let forgotten = 0;
    for (const version of db.versions()) {
      const stale = await isStale(version);
      signal.throwIfAborted();
      if (!stale) continue;
      db.forget(version);
      forgotten++;
    }
    await terminal.print(`Forgot ${count(forgotten, "file")}`);
    return EXIT.ok;
  }),
]);
