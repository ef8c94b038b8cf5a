import { asyncSingleton, defineModule, intoSet, singleton, token } from "@sheaf/sheaf";
import { DatabaseSync } from "node:sqlite";
import { setTimeout as sleep } from "node:timers/promises";
import { HealthChecks } from "./health.ts";
import { Log } from "./log.ts";

/** One transaction. `end` rolls back any change that has not been committed. */
export interface UnitOfWork {
  readonly sql: DatabaseSync;
  commit(): void;
  end(): void;
}

const LOCK_WAIT_MS = 2_000;

/**
 * Retries `attempt` for up to `waitMs` while another process is writing to the file. SQLite's own
 * `busy_timeout` would block the whole server while it waits.
 */
async function whenUnlocked<T>(attempt: () => Promise<T>, waitMs: number, log: Log): Promise<T> {
  const deadline = performance.now() + waitMs;
  for (let tries = 1;; tries++) {
    try {
      return await attempt();
    } catch (error) {
      // This compares the message, because Deno gives the error no `errcode`.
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

  /** A connection holds one transaction at a time, so each call waits for the previous one to end. */
  async begin(writes: boolean): Promise<UnitOfWork> {
    const { sql } = this;
    const previous = this.#last;
    const { promise, resolve: release } = Promise.withResolvers<void>();
    this.#last = promise;
    await previous;
    try {
      // A writer takes the lock before it reads. Otherwise its write would fail if another process
      // committed after the read.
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

  /**
   * Runs `action` in a transaction, and commits. If another process is writing, `action` is rolled
   * back and runs again, with no time limit. An action that only reads does not wait for a writer.
   */
  transact<T>(action: (sql: DatabaseSync) => T): Promise<T> {
    const attempt = async (): Promise<T> => {
      const work = await this.begin(false);
      try {
        const result = action(work.sql);
        work.commit();
        return result;
      } finally {
        work.end();
      }
    };
    return whenUnlocked(attempt, Infinity, this.log);
  }

  close(): void {
    this.sql.close();
    this.log("Closed the database");
  }
}

export const Work = token("Work").of<UnitOfWork>();
/** Whether a request may write. A request that only reads does not wait for other writers. */
export const Writes = token("Writes").of<boolean>();
export const Db = token("Db").of<Database>();

export const database = defineModule("database", (path: string) => [
  singleton(Db, [Log], (log) => {
    const sql = new DatabaseSync(path);
    // Nothing is served yet, so this wait for another writer may block.
    sql.exec(`PRAGMA busy_timeout = ${LOCK_WAIT_MS}`);
    sql.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    sql.exec("PRAGMA busy_timeout = 0");
    log("Opened the database");
    return new Database(sql, log);
  }, { dispose: (db) => db.close() }),
  singleton(intoSet(HealthChecks), [Db], ({ sql }) => ({
    name: "database",
    passes: () => sql.isOpen,
  })),
]);

/** A module for a request's scope. The transaction begins only if a route asks for `Work`. */
export const unitOfWork = defineModule("unitOfWork", () => [
  asyncSingleton(
    Work,
    [Db, Writes, Log],
    (db, writes, log) => whenUnlocked(() => db.begin(writes), LOCK_WAIT_MS, log),
    { dispose: (work) => work.end() },
  ),
]);
