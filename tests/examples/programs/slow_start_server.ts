// The server example, with a stage between the worker and the server that ends only at shutdown.

import { asyncSingleton, atStart, createResolver, disposalSignal } from "@sheaf/sheaf";
import process from "node:process";
import { notesApp } from "../../../examples/server/app.ts";
import { run } from "../../../examples/server/run.ts";

const warmUp = asyncSingleton(atStart({ order: 0.5 }), [disposalSignal()], async (signal) => {
  console.log("Warming up");
  await new Promise((resolve) => signal.addEventListener("abort", resolve));
  console.log("Stopped warming up");
});

const [port, path] = process.argv.slice(2);
await run(createResolver([notesApp(path, Number(port)), warmUp]));
