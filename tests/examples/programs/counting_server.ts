// The server example, with a route that reads before it writes.

import { createResolver, intoMap, value } from "@sheaf/sheaf";
import process from "node:process";
import { notesApp } from "../../../examples/server/app.ts";
import { Work } from "../../../examples/server/database.ts";
import { Routes } from "../../../examples/server/http.ts";
import { run } from "../../../examples/server/run.ts";

const counting = value(intoMap(Routes, "POST /count"), async (c, scope) => {
  const work = await scope.getAsync(Work);
  const count = work.sql.prepare("SELECT * FROM notes").all().length;
  work.sql.prepare("INSERT INTO notes VALUES ('counter', ?)").run(`${count} notes`);
  work.commit();
  return c.json({ count }, 201);
});

const [port, path] = process.argv.slice(2);
await run(createResolver([notesApp(path, Number(port)), counting]));
