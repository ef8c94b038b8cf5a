// Runs the cancellation tests as tsc compiles them to ES2017, which has no async generators.
// Run `deno task test:hosts`.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { TSC } from "../support/compile.ts";
import { ROOT, start, tempDir } from "../support/process.ts";

const IMPORTS = {
  "@sheaf/sheaf": "mod.ts",
  "@sheaf/sheaf/testing": "src/testing/mod.ts",
  "@std/assert": "tests/portable/assert.ts",
  "@std/testing/bdd": "tests/portable/native_bdd.ts",
};

describe("effects that tsc has compiled to ES2017", () => {
  it("pass the cancellation tests", async () => {
    using dir = tempDir();
    const compilerOptions = {
      target: "es2017",
      module: "esnext",
      noCheck: true,
      rewriteRelativeImportExtensions: true,
      rootDir: join(ROOT, "tests"),
      outDir: ".",
    };
    const files = [join(ROOT, "tests/store/cancellation_test.ts")];
    writeFileSync(join(dir.path, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
    assertEquals(await start(TSC, dir.path).ended, { code: 0, output: "" });
    const compiled = join(dir.path, "store/cancellation_test.js");
    assert(!/async function ?\*/.test(readFileSync(compiled, "utf8")));

    const urls = Object.entries(IMPORTS).map((
      [name, path],
    ) => [name, pathToFileURL(join(ROOT, path)).href]);
    writeFileSync(
      join(dir.path, "deno.json"),
      JSON.stringify({ imports: Object.fromEntries(urls) }),
    );
    const { code, output } = await start(
      ["timeout", "60", process.execPath, "test", "-A", "--no-check", compiled],
      dir.path,
    ).ended;
    assert(code === 0 && /\d\d passed/.test(output), output);
  });
});
