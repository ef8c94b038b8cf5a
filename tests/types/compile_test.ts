import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { compile, compileLines, COMPILER, generateProgram } from "../support/compile.ts";

describe(`the types, on ${COMPILER}`, () => {
  it("accept and refuse what wiring.ts and store.ts expect", async () => {
    const files = ["wiring.ts", "store.ts"].map((name) => join(import.meta.dirname!, name));
    assertEquals(await compile(...files), { code: 0, output: "" });
  });

  it("accept 1,000 bindings in modules of 20, and name one that is then left out", async () => {
    const lines = generateProgram(1000, 613);
    const { output } = await compileLines(lines);
    const faulty = [...output.matchAll(/program\.ts[:(](\d+)/g)].map(([, line]) => Number(line));
    assertEquals(faulty, [lines.length]);
    assertStringIncludes(output, "Missing binding: T613");
  });
});
