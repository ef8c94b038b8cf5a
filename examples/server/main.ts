// A notes API, with a worker that sends a mail for each new note. It loses no work at shutdown.
//
//   main.ts [port] [database file]
//   curl localhost:8000/notes -H 'X-User: me' -d '{"texts": ["Buy wheat"]}'
//
// Three modules start by themselves, in this order. At shutdown, the server finishes its requests,
// then the worker finishes its job, and then the database closes.
//
//   migrations.ts  creates the tables (order -1)
//   worker.ts      takes jobs from the table in jobs.ts, with a scope for each job (order 0)
//   listen.ts      serves HTTP, with a scope for each request (order 1)

import { createResolver, stopTimeout } from "@sheaf/sheaf";
import process from "node:process";
import { notesApp } from "./app.ts";
import { run } from "./run.ts";

const [port = "8000", path = ":memory:"] = process.argv.slice(2);
if (!/^\d+$/.test(port)) {
  console.error(`Cannot read port ${JSON.stringify(port)}: pass [port] [database file]`);
  process.exit(2);
}

await run(createResolver([notesApp(path, Number(port)), stopTimeout(10_000)]));
