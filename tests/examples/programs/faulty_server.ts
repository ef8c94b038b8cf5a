// The server example, with a route that throws, one that outlasts SIGTERM, and a disposer
// that never ends.

import {
  asyncSingleton,
  createResolver,
  defineModule,
  intoMap,
  stopTimeout,
  token,
  value,
} from "@sheaf/sheaf";
import process from "node:process";
import { notesApp } from "../../../examples/server/app.ts";
import { Routes } from "../../../examples/server/http.ts";
import { run } from "../../../examples/server/run.ts";

const Poller = token("Poller").of<unknown>();

const faults = defineModule("faults", () => [
  value(intoMap(Routes, "GET /broken"), () => {
    throw new Error("Boom");
  }),
  value(intoMap(Routes, "GET /slow"), async (c) => {
    const work = new Promise((resolve) => process.once("SIGTERM", () => setTimeout(resolve, 200)));
    console.log("Working");
    await work;
    console.log("Finished working");
    return c.body(null, 204);
  }),
  // The timer is never cleared, so the process cannot end by running out of work.
  asyncSingleton(Poller, [], () => setInterval(() => {}, 1000), {
    dispose() {
      console.log("Stopping the poller");
      return new Promise(() => {});
    },
  }),
]);

const [port, path] = process.argv.slice(2);
await run(createResolver([notesApp(path), faults(), stopTimeout(100)]), Number(port));
