import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { compile, compileLines, COMPILER } from "../support/compile.ts";

const FILES = [
  "disposers.ts",
  "generic_helpers.ts",
  "inference_branches.ts",
  "modular.ts",
  "mount.ts",
  "toolkit.ts",
  "waits.ts",
];

describe(`the types, on ${COMPILER}`, () => {
  it(`accept and refuse what ${FILES.join(", ")} expect`, async () => {
    const files = FILES.map((name) => join(import.meta.dirname!, name));
    assertEquals(await compile(...files), { code: 0, output: "" });
  });

  it("name a missing binding and one consumer in a short first line", async () => {
    const { output } = await compileLines([
      'import { alias, createResolver, intoSet, token } from "@sheaf/sheaf";',
      'const [Clock, All] = [token("Clock").of<number>(), token("All").setOf<number>()];',
      'createResolver([alias(token("Invoices").of<number>(), Clock)]);',
      `createResolver([${
        Array.from({ length: 50 }, (_, i) => `alias(token("T${i}").of<number>(), Clock)`)
      }]);`,
      "createResolver([]).child([alias(intoSet(All), Clock)]);",
    ]);
    const lines = output.split("\n").filter((line) => /\bTS\d+/.test(line))
      .map((line) => line.slice(line.indexOf("TS2")));
    assertEquals(lines.map((line) => line.length < 160), [true, true, true]);
    for (const [i, consumer] of ['Invoices"', "T", 'All"'].entries()) {
      assertStringIncludes(lines[i], `"Missing binding: Clock, needed by ${consumer}`);
    }
  });
});
