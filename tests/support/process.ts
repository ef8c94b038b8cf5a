import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";

export const ROOT = join(import.meta.dirname!, "../..");
export const isBun = "Bun" in globalThis;

/** Reads a file of this project. */
export const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

/** Starts a command, and gathers what it prints on either stream. */
export function start([command, ...args]: string[], cwd = ROOT) {
  const child = spawn(command, args, { cwd, env: { ...process.env, NO_COLOR: "1" } });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => child.emit("output", output += text));
  }
  const ended = once(child, "close").then(([code]) => ({ code, output }));
  return {
    ended,
    kill(signal: "SIGINT" | "SIGTERM" | "SIGKILL") {
      // After `child.kill`, Deno reports the signal in place of the code that the child ends with.
      if (child.exitCode === null && !child.signalCode) process.kill(child.pid!, signal);
      return ended;
    },
    /** Waits until the output matches `pattern`. */
    async printed(pattern: RegExp) {
      while (!pattern.test(output)) {
        const next = await Promise.race([once(child, "output"), ended]);
        if (!Array.isArray(next)) throw new Error(`It ended without ${pattern}:\n${output}`);
      }
      return output.match(pattern)!;
    },
  };
}

/** Starts a program of this project on the runtime that runs the tests. */
export const startProgram = (path: string, ...args: string[]) =>
  start([process.execPath, "run", ...isBun ? [] : ["--quiet", "-A"], path, ...args]);

export function tempDir() {
  const path = mkdtempSync(join(tmpdir(), "sheaf-"));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true }) };
}
