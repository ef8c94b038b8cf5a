// Runs the source on the oldest Bun and Deno that the manual names. Run `deno task test:hosts`.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import { oldestBun, oldestDeno } from "../support/oldest.ts";
import { read, ROOT, start, startProgram, tempDir } from "../support/process.ts";
import * as checks from "./checks.ts";

/** The manual says what more these need. */
const NEED_MORE = ["cli", "server"];
const EXAMPLES = readdirSync(join(ROOT, "examples"))
  .filter((name) => !NEED_MORE.includes(name))
  .map((name) => `examples/${name}/main.ts`)
  .filter((path) => existsSync(join(ROOT, path)));

/** An old Deno cannot read this project's workspace, so it gets the entry points as an import map. */
function importMap() {
  const { name, exports } = JSON.parse(read("deno.json"));
  const imports = Object.entries<string>(exports)
    .map(([entry, path]) => [posix.join(name, entry), pathToFileURL(join(ROOT, path)).href]);
  return JSON.stringify({ imports: Object.fromEntries(imports) });
}

/** A frozen runtime must fail the test, not hang it. */
const run = (...command: string[]) => start(["timeout", "60", ...command]).ended;

const [bun, deno] = [oldestBun(), oldestDeno()];
const RUNTIMES = {
  Bun: (path: string) => run(bun, "run", path),
  async Deno(path: string) {
    using dir = tempDir();
    const map = join(dir.path, "import_map.json");
    writeFileSync(map, importMap());
    return await run(deno, "run", "--quiet", "-A", "--no-config", "--import-map", map, path);
  },
};

for (const [name, runProgram] of Object.entries(RUNTIMES)) {
  describe(`on the oldest ${name}`, () => {
    it("time, cancellation, idle, pacing and async start hold", async () => {
      const names = Object.keys(checks).filter((name) => name !== "expect");
      assertEquals(await runProgram("tests/hosts/run_checks.ts"), {
        code: 0,
        output: `${names.join("\n")}\n`,
      });
    });

    for (const path of EXAMPLES) {
      it(`${path} prints what it does on the newest Deno`, async () => {
        const { output } = await startProgram(path).ended;
        assertEquals(await runProgram(path), { code: 0, output });
      });
    }
  });
}
