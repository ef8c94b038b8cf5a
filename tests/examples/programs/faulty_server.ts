// The server example, with a route that throws, and a route that is still working after SIGTERM.

import { createResolver, defineModule, intoMap, value } from "@sheaf/sheaf";
import process from "node:process";
import { notesApp } from "../../../examples/server/app.ts";
import { Routes } from "../../../examples/server/http.ts";
import { run } from "../../../examples/server/run.ts";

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
]);

const [port, path] = process.argv.slice(2);
await run(createResolver([notesApp(path, Number(port)), faults()]));
