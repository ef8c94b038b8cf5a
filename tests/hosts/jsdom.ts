// Runs Sheaf inside a window of jsdom, as Jest's environment does. Run `deno task test:hosts`.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundleProgram } from "../support/bundle.ts";
import { ROOT, start, tempDir } from "../support/process.ts";
import * as checks from "./checks.ts";

/** Node runs this. `script` defines `page`, whose checks are run in turn. */
const hostOf = (script: string, timers: "real" | "fake") => `
  const { JSDOM } = require("jsdom");
  const { withGlobal } = require("@sinonjs/fake-timers");
  const { window } = new JSDOM("", { runScripts: "outside-only" });
  if (window.eval("typeof MessageChannel") !== "undefined") throw new Error("jsdom has messages");
  if (${timers === "fake"}) window.clock = withGlobal(window).install();
  window.eval(require("node:fs").readFileSync(${
  JSON.stringify(script)
}, "utf8") + ";window.page = page");
  (async () => {
    for (const [name, { test }] of Object.entries(window.page)) {
      if (test) await test().then(() => console.log(name));
    }
  })();`;

async function passedInJsdom(file: string, timers: "real" | "fake") {
  using dir = tempDir();
  const script = join(dir.path, "page.js");
  writeFileSync(script, await bundleProgram(`tests/hosts/${file}`, "es2022", "page"));
  const command = [
    "timeout",
    "60",
    "node",
    "--input-type=commonjs",
    "--eval",
    hostOf(script, timers),
  ];
  const { code, output } = await start(command, join(ROOT, "tests")).ended;
  assertEquals(code, 0, output);
  return output.trim().split("\n");
}

describe("in a window of jsdom, which has no MessageChannel", () => {
  it("time, cancellation, idle, pacing and async start hold", async () => {
    const names = Object.keys(checks).filter((name) => name !== "expect");
    assertEquals(await passedInJsdom("checks.ts", "real"), names);
  });

  it("nothing waits for timers that were faked before Sheaf loaded", async () => {
    assertEquals(await passedInJsdom("faked_checks.ts", "fake"), [
      "advanceRunsEveryDueDelay",
      "delayFollowsTheFakeClock",
      "pacingGoesOn",
    ]);
  });
});
