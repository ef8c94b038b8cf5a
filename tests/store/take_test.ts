import { type Effect, latest, take } from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { isPending } from "../support/async.ts";
import { openContext } from "../support/context.ts";
import { type Act, act, type Log, timed } from "../support/store.ts";

describe("take", () => {
  it("lets only what was confirmed go ahead, after a second click or disposal", async () => {
    const removed: unknown[] = [];
    const remove: Effect<Log, Act> = latest("asked", async function* ({ n }, context) {
      await take(context, "yes");
      removed.push(n);
      yield act("removed");
    });
    const store = timed(remove);
    for (const action of [act("asked", 1), act("asked", 2), act("yes"), act("asked", 3)]) {
      store.dispatch(action);
      await store.advance(0);
    }
    await store.dispose();
    assertEquals(removed, [2]);
  });

  it("listens from the call until it settles, for a type, an array or a predicate", async () => {
    await using run = openContext();
    const { context, dispatch, timers } = run;
    let calls = 0;
    dispatch(act("a", 0));
    const taken = [
      take(context, "a"),
      take(context, ["a", "b"], { timeout: 5 }),
      take(context, ({ n }) => ++calls > 0 && n === 2),
    ];
    for (const action of [act("b", 1), act("a", 2), act("a", 3)]) dispatch(action);
    assertEquals(await Promise.all(taken), [act("a", 2), act("b", 1), act("a", 2)]);
    assertEquals([calls, timers.size], [2, 0]);
  });

  it("gives undefined after its timeout, and leaves a stream as it was", async () => {
    await using store = timed(async function* (context) {
      const stream = context.actions("a");
      yield act(`${await take(context, stream, { timeout: 10 })}`);
      await context.delay(10);
      yield act("first", (await take(context, stream, { timeout: 0 }))?.n);
      yield act("second", (await take(context, stream)).n);
    });
    await store.advance(9);
    assertEquals(store.output, []);
    await store.advance(1);
    for (const n of [1, 2]) store.dispatch(act("a", n));
    await store.advance(10);
    assertEquals(store.output, [act("undefined"), act("first", 1), act("second", 2)]);
  });

  it("rejects with the signal's reason if the run is cancelled, or already was", async () => {
    await using run = openContext();
    const { context, dispatch, timers, cancel } = run;
    const [empty, full] = [context.actions("never"), context.actions("a")];
    dispatch(act("a"));
    const pending = [take(context, "b", { timeout: 5 }), take(context, empty)];
    cancel();
    assertEquals(timers.size, 0);
    for (const each of [...pending, take(context, "a"), take(context, full)]) {
      assertStrictEquals(await assertRejects(() => each), context.signal.reason);
    }
  });

  it("rejects if the stream is closed, before or during the wait", async () => {
    await using run = openContext();
    const stream = run.context.actions("a");
    const pending = take(run.context, stream, { timeout: 5 });
    await stream.return!();
    for (const each of [pending, take(run.context, stream)]) {
      await assertRejects(() => each, Error, "the stream is closed");
    }
  });

  it("loses no action of a parent's stream to a fork that is being cancelled", async () => {
    await using run = openContext();
    const jobs = run.context.actions("job");
    run.context.fork(async function* ({ signal, fork }) {
      signal.onabort = () => run.dispatch(act("job", 1));
      fork(async function* (context) {
        yield await take(context, jobs);
      });
      yield* [];
    }).cancel();
    assertEquals(await take(run.context, jobs), act("job", 1));
  });

  it("is idle while it waits for an action, but not while its timeout runs", async () => {
    await using store = timed(async function* (context) {
      await take(context, "never", { timeout: 5 });
      yield await take(context, "never");
    });
    const idle = store.idle();
    assert(await isPending(idle));
    await store.advance(5);
    await idle;
  });

  it("names a wrong argument", async () => {
    await using run = openContext();
    const call = take as (...args: unknown[]) => unknown;
    const cases: [string, ...unknown[]][] = [
      ["the context", "a"],
      ["the context", undefined, "a"],
      ["the context", { actions() {} }, "a"],
      ["from", run.context],
      ["from", run.context, ["a", 1]],
      ["from", run.context, (async function* () {})()],
      ["the options", run.context, "a", 1000],
      ["the options", run.context, "a", null],
      ["timeout", run.context, "a", { timeout: NaN }],
      ["timeout", run.context, "a", { timeout: "5" }],
    ];
    for (const [name, ...args] of cases) {
      assertThrows(() => call(...args), TypeError, `Cannot call take: ${name} must be`);
    }
  });
});
