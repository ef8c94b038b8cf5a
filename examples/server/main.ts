// A notes API, with a scope for each request and an orderly shutdown.
//
//   main.ts [port] [database file]
//   curl localhost:8000/notes -H 'X-User: me' -d '{"texts": ["Buy wheat"]}'

import { createResolver } from "@sheaf/sheaf";
import process from "node:process";
import { database, unitOfWork } from "./database.ts";
import { health } from "./health.ts";
import { CreateApi, http, User } from "./http.ts";
import { listen } from "./listen.ts";
import { notes } from "./notes.ts";
import { users } from "./users.ts";

const [port = "8000", path = ":memory:"] = process.argv.slice(2);
if (!/^\d+$/.test(port)) {
  console.error(`Cannot read port ${JSON.stringify(port)}: pass [port] [database file]`);
  process.exit(2);
}

await using app = createResolver([http(), database(path), health(), notes(), users()]);
await app.start();
const api = app.get(CreateApi)(app.scope([User], [unitOfWork()]));

const stop = new Promise((resolve) => process.once("SIGTERM", resolve).once("SIGINT", resolve));
// Disposed before `app`, because a resolver that is being disposed opens no more scopes.
await using _server = await listen(api, Number(port));
await stop;
