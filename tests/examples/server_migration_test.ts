import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { tempDir } from "../support/process.ts";
import { query, startOn } from "../support/server.ts";

const TEXTS = ["wheat", "", "007", "é😀", "two\nlines", "barley"];

/** Writes a file with the statements of the released example, which has no migrations or jobs. */
function writeReleasedFile(file: string) {
  const sql = new DatabaseSync(file);
  sql.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
  sql.exec("CREATE TABLE IF NOT EXISTS notes (user TEXT, text TEXT, UNIQUE (user, text))");
  const insert = sql.prepare("INSERT OR IGNORE INTO notes VALUES (?, ?)");
  for (const text of TEXTS) insert.run("miller", text);
  insert.run("baker", "wheat");
  sql.close();
}

const applied = (output: string) => output.match(/(?<=Applied the migration ").*(?=")/g) ?? [];

describe("the server example's migrations", () => {
  it("keep every note in a file of the released example, and mail only the new notes", async () => {
    using dir = tempDir();
    const file = join(dir.path, "notes.db");
    writeReleasedFile(file);
    await using server = startOn(file);
    const url = `${await server.listening()}/notes`;
    async function call(user: string, text?: string) {
      const post = text ? { method: "POST", body: JSON.stringify({ texts: [text] }) } : {};
      const response = await fetch(url, { headers: { "X-User": user }, ...post });
      return { status: response.status, ...await response.json() };
    }

    assertEquals((await call("miller", "wheat")).status, 409);
    assertEquals((await call("miller", "oats")).status, 201);
    assertEquals((await call("miller")).texts, [...TEXTS, "oats"]);
    assertEquals((await call("baker")).texts, ["wheat"]);
    await server.printed(/Sent/);
    const { code, output } = await server.kill("SIGTERM");
    assertEquals([code, output.match(/Sending.*/g)], [0, ['Sending "oats" to "miller"']]);
    assertEquals(query(file, "PRAGMA integrity_check"), [{ integrity_check: "ok" }]);
  });

  it("run once for a file", async () => {
    using dir = tempDir();
    for (const expected of [["create notes", "create jobs"], []]) {
      await using server = startOn(join(dir.path, "notes.db"));
      await server.listening();
      assertEquals(applied((await server.kill("SIGTERM")).output), expected);
    }
  });

  it("stop the start if one fails, which closes the database and exits with 1", async () => {
    using dir = tempDir();
    const file = join(dir.path, "notes.db");
    query(file, "CREATE TABLE jobs (title TEXT)");
    const { code, output } = await startOn(file).ended;
    assertStringIncludes(output, "table jobs already exists");
    assertStringIncludes(output, "Closed the database");
    assert(!output.includes("Listening"), output);
    assertEquals(code, 1);
    assertEquals(query(file, "SELECT name FROM migrations"), [{ name: "create notes" }]);
  });
});
