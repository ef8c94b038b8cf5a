import { asyncSingleton, defineModule, intoSet, singleton, token } from "@sheaf/sheaf";
import { DatabaseSync } from "node:sqlite";
import { setTimeout as sleep } from "node:timers/promises";
import { HealthChecks } from "./health.ts";
import { Log } from "./log.ts";

/** One transaction. Whatever it has not committed when it ends is rolled back. */
export interface UnitOfWork {
  readonly sql: DatabaseSync;
  commit(): void;
  end(): void;
}

const LOCK_WAIT_MS = 2_000;

/** Tries again while another writer has the file. `busy_timeout` would halt the whole server. */
async function whenUnlocked<T>(attempt: () => Promise<T>, log: Log): Promise<T> {
  const deadline = performance.now() + LOCK_WAIT_MS;
  for (let tries = 1;; tries++) {
    try {
      return await attempt();
    } catch (error) {
      // By its message, since Deno gives the error no `errcode`.
      const locked = error instanceof Error && error.message === "database is locked";
      if (!locked || performance.now() > deadline) throw error;
    }
    if (tries === 1) log("Waiting for another writer");
    await sleep(10);
  }
}

class Database {
  #last: Promise<void> = Promise.resolve();
  constructor(readonly sql: DatabaseSync, private readonly log: Log) {}

  /** A connection holds one transaction at a time, so each waits for the one before. */
  async begin(writes: boolean): Promise<UnitOfWork> {
    const { sql } = this;
    const previous = this.#last;
    const { promise, resolve: release } = Promise.withResolvers<void>();
    this.#last = promise;
    await previous;
    try {
      // A writer takes the lock first. Once it has read, another's commit would make it fail.
      sql.exec(writes ? "BEGIN IMMEDIATE" : "BEGIN");
    } catch (error) {
      release();
      throw error;
    }
    return {
      sql,
      commit: () => sql.exec("COMMIT"),
      end() {
        release();
        if (sql.isTransaction) sql.exec("ROLLBACK");
      },
    };
  }

  close(): void {
    this.sql.close();
    this.log("Closed the database");
  }
}

/** The statements that create each feature's tables. */
export const Schema = token("Schema").setOf<string>();
export const Work = token("Work").of<UnitOfWork>();
/** Whether a request may write. One that only reads need not wait for other writers. */
export const Writes = token("Writes").of<boolean>();
const Db = token("Db").of<Database>();

export const database = defineModule("database", (path: string) => [
  asyncSingleton(Db, [Schema, Log], (schema, log) => {
    const sql = new DatabaseSync(path);
    // Nothing is served yet, so this wait for another writer may block.
    sql.exec(`PRAGMA busy_timeout = ${LOCK_WAIT_MS}`);
    sql.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    for (const statement of schema) sql.exec(statement);
    sql.exec("PRAGMA busy_timeout = 0");
    return new Database(sql, log);
  }, { dispose: (db) => db.close() }),
  singleton(intoSet(HealthChecks), [Db], ({ sql }) => ({
    name: "database",
    passes: () => sql.isOpen,
  })),
]);

/** For a request's scope. The transaction begins only if a route asks for it. */
export const unitOfWork = defineModule("unitOfWork", () => [
  asyncSingleton(
    Work,
    [Db, Writes, Log],
    (db, writes, log) => whenUnlocked(() => db.begin(writes), log),
    { dispose: (work) => work.end() },
  ),
]);
