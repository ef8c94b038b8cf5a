import { createResolver, optional, override, singleton, value } from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { DatabaseSync } from "node:sqlite";
import { notesApp } from "../../examples/server/app.ts";
import { Work } from "../../examples/server/database.ts";
import { Api, User } from "../../examples/server/http.ts";
import { Log } from "../../examples/server/log.ts";

describe("a test of the server example", () => {
  it("replaces the transaction in each request's scope", async () => {
    const sql = new DatabaseSync(":memory:");
    sql.exec("CREATE TABLE notes (user TEXT, text TEXT); CREATE TABLE jobs (user TEXT, text TEXT)");
    const seen: string[] = [];
    await using app = createResolver([
      notesApp(":memory:", 0),
      value(override(Log), () => {}),
      singleton(override(Work), [optional(User)], (user) => ({
        sql,
        commit: () => seen.push(`${user} committed`),
        end: () => seen.push(`${user} ended`),
      }), { dispose: (work) => work.end() }),
    ]);
    const api = await app.getAsync(Api);

    const body = '{"texts":["rye"]}';
    await api.request("/notes", { method: "POST", headers: { "X-User": "miller" }, body });
    const answer = await api.request("/notes", { headers: { "X-User": "baker" } });
    assertEquals(await answer.json(), { user: "baker", texts: [] });
    assertEquals(seen, ["miller committed", "miller ended", "baker ended"]);
    assertEquals(sql.prepare("SELECT text FROM notes").all().map(({ text }) => text), ["rye"]);
    sql.close();
  });
});
