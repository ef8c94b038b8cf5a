// Runs `checks.ts` and `worker.ts` on Cloudflare's runtime and on Node. Run `deno task test:hosts`.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundleProgram } from "../support/bundle.ts";
import { read, ROOT, start, tempDir } from "../support/process.ts";

const WORKERD = ["node", join(ROOT, "tests/node_modules/workerd/bin/workerd")];

const checksIn = (file: string) =>
  [...read(`tests/hosts/${file}`).matchAll(/^export const (\w+) = check/gm)].map(([, name]) =>
    name
  );

/** The worker can reach itself, and nothing else. */
const configFor = (date: string, flags: string[]) => `
  using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (services = [
    (name = "nothing", network = (allow = [])),
    (name = "main", worker = (
      modules = [(name = "main.js", esModule = embed "main.js")],
      compatibilityDate = "${date}",
      compatibilityFlags = ${JSON.stringify(flags)},
      bindings = [(name = "APP", service = "main")],
      globalOutbound = "nothing",
    )),
  ]);`;

/** A frozen worker must fail the test, not hang it. */
const run = (dir: string, ...command: string[]) => start(["timeout", "60", ...command], dir).ended;

async function assertPassesOnWorkerd(file: string, date: string, flags: string[] = []) {
  using dir = tempDir();
  writeFileSync(join(dir.path, "main.js"), await bundleProgram(`tests/hosts/${file}`));
  writeFileSync(join(dir.path, "config.capnp"), configFor(date, flags));
  const { code, output } = await run(dir.path, ...WORKERD, "test", "config.capnp");
  assertEquals(code, 0, output);
  for (const name of checksIn(file)) assertStringIncludes(output, `[ PASS ] main:${name}`);
}

describe("time, cancellation, idle, pacing and async start", () => {
  const settings: Record<string, [date: string, flags?: string[]]> = {
    "with no MessageChannel": ["2025-01-01"],
    "whose messages are promise callbacks": ["2026-06-01"],
    "with Node's globals": ["2026-06-01", ["nodejs_compat"]],
  };
  for (const [name, [date, flags]] of Object.entries(settings)) {
    it(`hold on a workerd ${name}`, () => assertPassesOnWorkerd("checks.ts", date, flags));
    it(`hold across the requests of a workerd ${name}`, () =>
      assertPassesOnWorkerd("worker.ts", date, flags));
  }

  for (const target of ["es2022", "es2017"]) {
    it(`hold on Node, with Sheaf and its user compiled to ${target} by esbuild`, async () => {
      using dir = tempDir();
      writeFileSync(
        join(dir.path, "checks.mjs"),
        await bundleProgram("tests/hosts/run_checks.ts", target),
      );
      const { code, output } = await run(dir.path, "node", "checks.mjs");
      assertEquals([code, output.trim().split("\n")], [0, checksIn("checks.ts").sort()]);
    });
  }
});
