import { select } from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { isPending } from "../support/async.ts";
import { openContext } from "../support/context.ts";
import { fail } from "../support/graph.ts";
import { startProgram } from "../support/process.ts";
import { act, setUp } from "../support/store.ts";

describe("leaving an iteration while a read is pending", () => {
  const views = {
    "a store": setUp,
    "a select": () => select(setUp(), (log) => log),
    "a select of a select": () => select(select(setUp(), (log) => log), (log) => log),
  };
  for (const [name, open] of Object.entries(views)) {
    it(`settles both at once, for ${name}`, async () => {
      for (const way of ["return", "throw"] as const) {
        const states = open()[Symbol.asyncIterator]();
        await states.next();
        const pending = states.next();
        assert(await isPending(pending));
        assert(!await isPending(states[way]!(undefined)));
        assertEquals(await pending, { done: true, value: undefined });
      }
    });
  }
});

describe("a store's timers", () => {
  it("cannot stop cancellation or disposal by throwing from clearTimeout", async () => {
    const error = new Error("Restored");
    const run = openContext({ timers: { setTimeout() {}, clearTimeout: () => fail(error) } });
    const { signal, delay } = run.context;
    const waits = [delay(1), delay(2)];
    run.cancel();
    assertEquals([signal.aborted, run.errors], [true, [error, error]]);
    for (const wait of waits) await assertRejects(() => wait);
    await run.dispose();
    assertEquals(run.errors.length, 3);
  });

  it("keep their this behind a Proxy, and may fire at once", async () => {
    class Clock {
      #waited: number[] = [];
      setTimeout(callback: () => void, ms: number) {
        this.#waited.push(ms);
        if (ms < 10) callback();
      }
      clearTimeout() {}
      waited = () => this.#waited;
    }
    const timers = new Clock();
    timers.setTimeout = new Proxy(timers.setTimeout, {});
    await using run = openContext({ timers });
    await run.context.delay(5);
    await run.idle();
    assertEquals(timers.waited(), [5]);
  });
});

describe("a store", () => {
  it("calls a user's functions with no this", () => {
    const seen: unknown[] = [];
    function note(this: unknown) {
      seen.push(this);
      return [];
    }
    const run = openContext({ reducer: note });
    run.subscribe(note);
    run.context.actions(note as never);
    select(run, (log) => log).subscribe(note);
    run.dispatch(act("a"));
    assertEquals(seen, [undefined, undefined, undefined, undefined]);
  });

  it("passes further arguments of a dispatch on to middleware, also when it is queued", () => {
    const seen: unknown[] = [];
    const store = setUp([], {
      middleware: [() => (next) => (action, ...more: unknown[]) => (seen.push(more), next(action))],
    });
    const dispatch = store.dispatch as (...args: unknown[]) => unknown;
    store.subscribe((log) => log.length === 1 && dispatch(act("b"), 2));
    dispatch(act("a"), 1);
    assertEquals(seen, [[1], [2]]);
  });

  it("says that an action's type is missing, or what it is", () => {
    const { dispatch } = setUp();
    assertThrows(() => dispatch({} as never), TypeError, `the action's "type" is missing`);
    assertThrows(() => dispatch({ type: 1 } as never), TypeError, "must be a string, but is 1");
  });

  it("works in a host with neither MessageChannel nor DOMException", async () => {
    assertEquals(await startProgram("tests/store/programs/bare_host.ts").ended, {
      code: 0,
      output: "AbortError 20001\n",
    });
  });

  it("logs an effect's error and lets a script succeed, unless onError fails it", async () => {
    for (const [mode, expected] of [["default", 0], ["failing", 1]] as const) {
      const { code, output } = await startProgram("tests/store/programs/script.ts", mode).ended;
      assertEquals([code, output.includes('Effect "job" failed: Boom')], [expected, true]);
    }
  });
});
