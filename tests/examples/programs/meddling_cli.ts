// The example of a script, with things that happen to a file between the listing and its reading.
// The file's name says which.

import { createResolver, decorate } from "@sheaf/sheaf";
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import process from "node:process";
import { dupes } from "../../../examples/cli/app.ts";
import { HashFile } from "../../../examples/cli/files.ts";
import { run } from "../../../examples/cli/run.ts";

const rewritten = new Set<string>();

/** The signal is checked before each chunk, so this one rewrites the file during its first read. */
function rewriting(path: string): AbortSignal {
  return Object.assign(new AbortController().signal, {
    throwIfAborted() {
      if (rewritten.has(path)) return;
      rewritten.add(path);
      writeFileSync(path, "rewritten");
    },
  });
}

const meddling = decorate(HashFile, [], (hashFile) => (path, signal) => {
  switch (basename(path)) {
    case "vanishes":
      rmSync(path);
      break;
    case "turns_fifo":
      rmSync(path);
      execFileSync("mkfifo", [path]);
      break;
    case "changes":
      return hashFile(path, rewriting(path));
    case "vast":
      console.error("Reading the vast file");
      break;
  }
  return hashFile(path, signal);
});

await run(createResolver([dupes(), meddling]), process.argv.slice(2));
