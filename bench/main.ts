// Runs the benchmarks on Deno and on Bun, and prints their tables.
// Usage: main.ts [part...]

import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { ROOT } from "../tests/support/process.ts";

const PARTS = ["resolver", "store", "startup", "size", "growth", "types", "soak"];
const RUNTIMES = {
  Deno: [process.execPath, "run", "-A"],
  Bun: ["npx", "-y", "bun@1", "run"],
};

const parts = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
const unknown = parts.find((part) => !PARTS.includes(part));
if (unknown) {
  console.error(`Cannot run ${JSON.stringify(unknown)}: the parts are ${PARTS.join(", ")}`);
  process.exit(2);
}

console.log(`${cpus().length} cores, ${cpus()[0].model}`);
for (const part of parts) {
  for (const [runtime, [command, ...flags]] of Object.entries(RUNTIMES)) {
    // A bundle is the same whoever makes it.
    if (part === "size" && runtime === "Bun") continue;
    console.log(`\n## ${part}, on ${runtime}\n`);
    const file = part === "resolver" || part === "store" ? "speed" : part;
    const { status } = spawnSync(
      command,
      [...flags, join(ROOT, "bench", `${file}.ts`), part],
      {
        stdio: "inherit",
        env: { ...process.env, NODE_ENV: "production" },
      },
    );
    if (status !== 0) process.exitCode = 1;
  }
}
