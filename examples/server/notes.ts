import { defineModule, intoMap, intoSet, value } from "@sheaf/sheaf";
import { Work } from "./database.ts";
import { Middleware, refuse, Routes, User } from "./http.ts";
import { addJob } from "./jobs.ts";
import { Migrations } from "./migrations.ts";

const utf8 = new TextDecoder("utf-8", { fatal: true });

function parseTexts(body: ArrayBuffer): string[] {
  let texts: unknown;
  try {
    texts = JSON.parse(utf8.decode(body))?.texts;
  } catch (error) {
    refuse(400, `The body is not JSON: ${(error as Error).message}`);
  }
  if (Array.isArray(texts) && texts.every((text) => typeof text === "string")) return texts;
  refuse(400, 'The body must have "texts", an array of strings');
}

/** Deno's SQLite cuts a text at its first NUL when it reads, and UTF-8 cannot hold a lone surrogate. */
function checkStorable(text: string): void {
  if (text.includes("\0") || !text.isWellFormed()) {
    refuse(400, `${JSON.stringify(text)} has a NUL or a lone surrogate`);
  }
}

export const notes = defineModule("notes", () => [
  // A file may have this table already, although it has no record of any migration.
  value(
    intoMap(Migrations, "create notes"),
    "CREATE TABLE IF NOT EXISTS notes (user TEXT, text TEXT, UNIQUE (user, text))",
  ),

  value(intoSet(Middleware), async (c, next) => {
    if (c.req.method === "POST" && c.get("user") === "guest") refuse(401, "Guests cannot write");
    await next();
  }),

  value(intoMap(Routes, "GET /notes"), async (c, scope) => {
    const { sql } = await scope.getAsync(Work);
    const user = scope.get(User);
    const rows = sql.prepare("SELECT text FROM notes WHERE user = ? ORDER BY rowid").all(user);
    return c.json({ user, texts: rows.map(({ text }) => text) });
  }),

  // Stores all of the texts, or none. Each note and its job are committed together.
  value(intoMap(Routes, "POST /notes"), async (c, scope) => {
    // Read the body before the transaction begins, so that a slow client blocks no other request.
    const texts = parseTexts(await c.req.arrayBuffer());
    texts.forEach(checkStorable);
    const work = await scope.getAsync(Work);
    const user = scope.get(User);
    const insert = work.sql.prepare("INSERT OR IGNORE INTO notes VALUES (?, ?)");
    for (const text of texts) {
      if (!insert.run(user, text).changes) refuse(409, `${JSON.stringify(text)} is already a note`);
      addJob(work, user, text);
    }
    work.commit();
    return c.json({ user, texts }, 201);
  }),
]);
