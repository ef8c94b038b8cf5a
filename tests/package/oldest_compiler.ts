// Runs the type tests on the oldest TypeScript that the manual names. That must be downloaded, so
// this file's name keeps it out of a bare `deno test`. Run `deno task test:package`.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PATHS } from "../support/compile.ts";
import { ROOT, start, tempDir } from "../support/process.ts";
import { assertOneLineEach, PROGRAM } from "../types/mistakes.ts";

async function compile(files: string[], program: string[] = []) {
  using dir = tempDir();
  const compilerOptions = {
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    target: "es2022",
    module: "preserve",
    lib: ["es2023", "esnext.disposable", "dom"],
    types: [],
    paths: PATHS,
  };
  const config = { compilerOptions, files: [...files, "program.ts"] };
  writeFileSync(join(dir.path, "tsconfig.json"), JSON.stringify(config));
  writeFileSync(join(dir.path, "program.ts"), program.join("\n"));
  return await start(["npx", "-y", "-p", "typescript@5.6.3", "tsc"], dir.path).ended;
}

describe("the types, on TypeScript 5.6", () => {
  it("accept and refuse what the type tests expect", async () => {
    const folder = join(ROOT, "tests/types");
    const names = readdirSync(folder).filter((name) => !/_test\.ts$|^mistakes/.test(name));
    assertEquals(await compile(names.map((name) => join(folder, name))), { code: 0, output: "" });
  });

  it("give one line for each mistake, which names it", async () => {
    assertOneLineEach((await compile([], PROGRAM)).output);
  });
});
