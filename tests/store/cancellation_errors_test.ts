import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { turn } from "../support/async.ts";
import { setUp } from "../support/store.ts";

describe("an error from a cancelled run", () => {
  const named = (name: string) => Object.assign(new Error("Stopped"), { name });
  const wrap = (cause: unknown) => new Error("Request failed", { cause });

  async function reported(make: (reason: unknown) => unknown, cancel = true) {
    await using store = setUp();
    // deno-lint-ignore require-yield
    const task = store.run(async function* ({ signal }) {
      await turn();
      throw make(signal.reason);
    });
    if (cancel) task.cancel();
    await task.done;
    return store.errors.length;
  }

  it("is ignored if it is named CanceledError, or caused by the signal's reason", async () => {
    for (const make of [() => named("CanceledError"), wrap, (x: unknown) => wrap(wrap(x))]) {
      assertEquals(await reported(make), 0);
    }
  });

  it("is reported if it has another cause, a ring of causes, or is no error", async () => {
    const ring = new Error("Ring");
    ring.cause = wrap(ring);
    for (const error of [wrap(named("AbortError")), ring, null, undefined, "AbortError"]) {
      assertEquals(await reported(() => error), 1);
    }
  });

  it("is reported under any name if the run was not cancelled", async () => {
    assertEquals(await reported(() => named("CanceledError"), false), 1);
  });
});
