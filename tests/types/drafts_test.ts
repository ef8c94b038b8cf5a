import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { compile, compileLines, COMPILER } from "../support/compile.ts";
import { assertOneLineEach, PROGRAM } from "./mistakes.ts";

describe(`a first draft, on ${COMPILER}`, () => {
  it("compiles if it is correct, and infers what drafts.ts and inference.ts expect", async () => {
    const files = ["drafts.ts", "inference.ts"].map((name) => join(import.meta.dirname!, name));
    assertEquals(await compile(...files), { code: 0, output: "" });
  });

  it("gets one line for each mistake, which names it", async () => {
    assertOneLineEach((await compileLines(PROGRAM)).output);
  });

  it("is told which effect of a list has the wrong state", async () => {
    const { output } = await compileLines([
      'import { type Action, createStore, type Effect } from "@sheaf/sheaf";',
      "declare const right: Effect<number, Action>, wrong: Effect<string, Action>;",
      "createStore({ state: 0, reducer: (n: number) => n, effects: [right,",
      "wrong] });",
    ]);
    assertStringIncludes(
      output,
      "Type 'Effect<string, Action>' is not assignable to type 'Effect<number",
    );
    assert(/program\.ts[:(]4/.test(output), output);
  });
});
