// A notes API, with a scope for each request and an orderly shutdown.
//
//   main.ts [port] [database file]
//   curl localhost:8000/notes -H 'X-User: me' -d '{"texts": ["Buy wheat"]}'

import { serve } from "@hono/node-server";
import { createResolver } from "@sheaf/sheaf";
import process from "node:process";
import { database, unitOfWork } from "./database.ts";
import { health } from "./health.ts";
import { CreateApi, http, User } from "./http.ts";
import { notes } from "./notes.ts";
import { users } from "./users.ts";

const [port = "8000", path = ":memory:"] = process.argv.slice(2);

await using app = createResolver([http(), database(path), health(), notes(), users()]);
await app.start();
const api = app.get(CreateApi)(app.scope([User], [unitOfWork()]));

const stop = new Promise((resolve) => process.once("SIGTERM", resolve).once("SIGINT", resolve));
const server = serve({ fetch: api.fetch, hostname: "127.0.0.1", port: Number(port) }, (address) => {
  console.log(`Listening on http://127.0.0.1:${address.port}`);
});
await stop;

// Requests finish first, because a resolver that is being disposed opens no more scopes.
const closed = new Promise((resolve) => server.close(resolve));
console.log("Finishing requests");
await closed;
console.log("Closed the server");
