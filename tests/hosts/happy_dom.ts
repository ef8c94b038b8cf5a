// Runs `checks.ts` with happy-dom's globals in place of Deno's and Bun's own, as tests of components
// do. Run `deno task test:hosts`.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import process from "node:process";
import { start } from "../support/process.ts";
import * as checks from "./checks.ts";

const RUNTIMES = {
  Deno: [process.execPath, "run", "--quiet", "-A"],
  Bun: ["npx", "-y", "bun@1", "run"],
};

for (const [name, runtime] of Object.entries(RUNTIMES)) {
  describe(`on ${name}, the checks hold and the process ends by itself`, () => {
    for (const when of ["before", "after"]) {
      it(`if happy-dom is registered ${when} Sheaf's first use`, async () => {
        const command = ["timeout", "60", ...runtime, "tests/hosts/with_happy_dom.ts", when];
        const names = Object.keys(checks).filter((name) => name !== "expect");
        assertEquals(await start(command).ended, { code: 0, output: `${names.join("\n")}\n` });
      });
    }
  });
}
