import { asyncSingleton, atStart, defineModule, disposalSignal, token } from "@sheaf/sheaf";
import type { DatabaseSync } from "node:sqlite";
import { Db } from "./database.ts";
import { Log } from "./log.ts";

/** SQL statements by name. Each runs once for a database file, in the order of the modules. */
export const Migrations = token("Migrations").mapOf<string, string>();

/** Runs `statement` unless the file has a record of `name`. Returns whether the statement ran. */
function applyOnce(sql: DatabaseSync, name: string, statement: string): boolean {
  sql.exec("CREATE TABLE IF NOT EXISTS migrations (name TEXT PRIMARY KEY)");
  if (sql.prepare("SELECT 1 FROM migrations WHERE name = ?").get(name)) return false;
  sql.exec(statement);
  sql.prepare("INSERT INTO migrations VALUES (?)").run(name);
  return true;
}

/** The order is -1, so the tables exist before the worker or the server starts. */
export const migrations = defineModule("migrations", () => [
  asyncSingleton(
    atStart({ order: -1 }),
    [Migrations, Db, Log, disposalSignal()],
    async (statements, db, log, stopSignal) => {
      for (const [name, statement] of statements) {
        // A shutdown skips the remaining migrations, and the next start applies them.
        const ran = await db.transact((sql) =>
          !stopSignal.aborted && applyOnce(sql, name, statement)
        );
        if (ran) log(`Applied the migration "${name}"`);
      }
    },
  ),
]);
