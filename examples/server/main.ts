// A notes API, with a scope for each request, bodies of 64 KiB at most, and a shutdown that ends.
//
//   main.ts [port] [database file]
//   curl localhost:8000/notes -H 'X-User: me' -d '{"texts": ["Buy wheat"]}'

import { createResolver, stopTimeout } from "@sheaf/sheaf";
import process from "node:process";
import { notesApp } from "./app.ts";
import { run } from "./run.ts";

const [port = "8000", path = ":memory:"] = process.argv.slice(2);
if (!/^\d+$/.test(port)) {
  console.error(`Cannot read port ${JSON.stringify(port)}: pass [port] [database file]`);
  process.exit(2);
}

const app = createResolver([notesApp(path), stopTimeout(5_000)]);
await run(app, Number(port));
