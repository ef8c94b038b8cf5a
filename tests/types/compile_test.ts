import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { compile, compileProgram, COMPILER } from "../support/compile.ts";

describe(`the types, on ${COMPILER}`, () => {
  it("accept and refuse what wiring.ts and store.ts expect", async () => {
    const files = ["wiring.ts", "store.ts"].map((name) => join(import.meta.dirname!, name));
    assertEquals(await compile(...files), { code: 0, output: "" });
  });

  it("accept 1,000 bindings in modules of 20", async () => {
    assertEquals(await compileProgram(1000), { code: 0, output: "" });
  });

  it("name the one binding of 1,000 that is missing", async () => {
    const { code, output } = await compileProgram(1000, 613);
    assert(code !== 0);
    assertStringIncludes(output, "Missing binding: T613");
  });
});
