import { asyncSingleton, defineModule, intoSet, singleton, token } from "@sheaf/sheaf";
import { DatabaseSync } from "node:sqlite";
import { HealthChecks } from "./health.ts";
import { Log } from "./log.ts";

/** One transaction. Whatever it has not committed when it ends is rolled back. */
export interface UnitOfWork {
  readonly sql: DatabaseSync;
  commit(): void;
  end(): void;
}

class Database {
  #last: Promise<void> = Promise.resolve();
  constructor(readonly sql: DatabaseSync, private readonly log: Log) {}

  /** A connection holds one transaction at a time, so each waits for the one before. */
  async begin(): Promise<UnitOfWork> {
    const { sql } = this;
    const previous = this.#last;
    const { promise, resolve: release } = Promise.withResolvers<void>();
    this.#last = promise;
    await previous;
    sql.exec("BEGIN");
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
const Db = token("Db").of<Database>();

export const database = defineModule("database", (path: string) => [
  asyncSingleton(Db, [Schema, Log], (schema, log) => {
    const sql = new DatabaseSync(path);
    sql.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    for (const statement of schema) sql.exec(statement);
    return new Database(sql, log);
  }, { dispose: (db) => db.close() }),
  singleton(intoSet(HealthChecks), [Db], ({ sql }) => ({
    name: "database",
    passes: () => sql.isOpen,
  })),
]);

/** For a request's scope. The transaction begins only if a route asks for it. */
export const unitOfWork = defineModule("unitOfWork", () => [
  asyncSingleton(Work, [Db], (db) => db.begin(), { dispose: (work) => work.end() }),
]);
