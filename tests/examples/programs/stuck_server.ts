// The server example, with a short `stopTimeout` and a disposer that never ends.

import { asyncSingleton, createResolver, defineModule, stopTimeout, token } from "@sheaf/sheaf";
import process from "node:process";
import { notesApp } from "../../../examples/server/app.ts";
import { run } from "../../../examples/server/run.ts";

const Poller = token("Poller").of<unknown>();

const faults = defineModule("faults", () => [
  // The timer is never cleared, so the process cannot end by running out of work.
  asyncSingleton(Poller, [], () => setInterval(() => {}, 1000), {
    dispose() {
      console.log("Stopping the poller");
      return new Promise(() => {});
    },
  }),
]);

const [port, path] = process.argv.slice(2);
await run(createResolver([notesApp(path, Number(port)), faults(), stopTimeout(1000)]));
