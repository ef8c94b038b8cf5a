// The server example, with a first step that fails after the shutdown has begun.

import { asyncSingleton, atStart, createResolver, disposalSignal } from "@sheaf/sheaf";
import process from "node:process";
import { notesApp } from "../../../examples/server/app.ts";
import { run } from "../../../examples/server/run.ts";

const connect = asyncSingleton(atStart({ order: -1 }), [disposalSignal()], async (signal) => {
  // The timer stands for a socket, which keeps the process alive.
  const timer = setInterval(() => {}, 1000);
  console.log("Connecting");
  await new Promise((resolve) => signal.addEventListener("abort", resolve));
  clearInterval(timer);
  throw new Error("Cannot connect");
});

const [port, path] = process.argv.slice(2);
await run(createResolver([notesApp(path, Number(port)), connect]));
