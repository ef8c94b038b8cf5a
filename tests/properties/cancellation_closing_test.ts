import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { isDefaultSeed, seedOr } from "../support/seed.ts";
import { setUp } from "../support/store.ts";
import { mayBeInCleanUp, print, statements } from "./cancellation_closing_model.ts";

/** Whether a cancelled effect goes on past a yield, if `code` stands further down in its source. */
async function goesOn(code: string) {
  let hasGoneOn = false;
  const make = new Function(
    "note",
    `return async function* ({ delay }) {
      try { await delay(1000); } catch { yield {}; note(); return; }
      ${code}
      yield {};
    }`,
  );
  await using store = setUp();
  const task = store.run(make(() => hasGoneOn = true));
  task.cancel();
  await task.done;
  assertEquals(store.errors, []);
  return hasGoneOn;
}

describe("a cancelled generator with random statements in its source", () => {
  it("goes on past a yield only if one stands inside a finally or a for await", async () => {
    const counts = { closed: 0, wentOn: 0 };
    const gaps = fc.constantFrom("", " ", "\n", " /* } */ ", " // {\n");
    const property = fc.asyncProperty(statements, gaps, async (list, gap) => {
      const code = print(list, gap);
      const expected = list.some(mayBeInCleanUp);
      assertEquals(await goesOn(code), expected, code);
      counts[expected ? "wentOn" : "closed"]++;
    });
    await fc.assert(property, { seed: seedOr(20261225), numRuns: 3000 });
    if (isDefaultSeed) assert(counts.closed > 500 && counts.wentOn > 500, JSON.stringify(counts));
  });
});
