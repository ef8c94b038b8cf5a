import { concurrent, createStore, type Effect, EffectError, leading, serial } from "@sheaf/sheaf";
import { assert, assertEquals, assertInstanceOf, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending, turn } from "../support/async.ts";
import { fail } from "../support/graph.ts";
import { type Act, act, type Log, setUp, timed } from "../support/store.ts";

describe("an effect", () => {
  it("starts inside createStore, and misses not even another's first yield", async () => {
    await using store = setUp([
      async function* () {
        yield act("first");
      },
      async function* ({ actions }) {
        const stream = actions("first");
        await turn();
        for await (const _ of stream) yield act("seen");
      },
    ]);
    await store.idle();
    assertEquals(store.getState(), ["first", "seen"]);
  });

  it("sees its own yield in state(), unless middleware held it back", async () => {
    const seen: Log[] = [];
    await using store = setUp([async function* ({ state }) {
      for (const type of ["a", "held"]) {
        yield act(type);
        seen.push(state());
      }
    }], {
      middleware: [() => (next) => (action) => (action as Act).type === "held" || next(action)],
    });
    await store.idle();
    assertEquals(seen, [["a"], ["a"]]);
  });

  it("can be added later, and gives a task", async () => {
    await using store = setUp();
    const { done } = store.run(async function* () {
      yield act("late");
    });
    assertEquals([await done, store.getState()], [undefined, ["late"]]);
  });

  it("may be any async iterable, which is closed on cancellation even while blocked", async () => {
    let closed = 0;
    const source = new ReadableStream<Act>({ start: (controller) => controller.enqueue(act("a")) });
    const reader = source.getReader();
    const store = setUp([() => ({
      [Symbol.asyncIterator]: () => ({
        next: () => reader.read() as Promise<IteratorResult<Act>>,
        return: () => reader.cancel().then(() => ({ done: true, value: closed++ })),
      }),
    })]);
    await turn();
    await store.dispose();
    assertEquals([store.getState(), closed, store.errors], [["a"], 1, []]);
  });

  it("has its failure reported under its name, and stops nothing else", async () => {
    const cause = new Error("Boom");
    await using store = setUp([async function* broken({ fork }) {
      fork(async function* () {
        await turn();
        yield act("child");
      });
      yield* [];
      throw cause;
    }]);
    await store.idle();
    const [error] = store.errors;
    assertInstanceOf(error, EffectError);
    assertEquals([error.name, error.effect, error.action, error.cause], [
      "EffectError",
      "broken",
      undefined,
      cause,
    ]);
    assertEquals([error.message, store.getState()], ['Effect "broken" failed: Boom', ["child"]]);
  });

  it("is named in an error if it returns no async iterable, or yields no action", async () => {
    await using store = setUp([
      (async function plain() {
        await Promise.reject(new Error("Inside"));
      }) as never,
      (function* sync() {}) as never,
      async function* silent() {
        yield undefined as never;
      },
    ]);
    await store.idle();
    const messages = store.errors.join("\n");
    for (
      const pattern of [
        /"plain".*async function\*/,
        /"plain".*Inside/,
        /"sync".*async function\*/,
        /"silent".*action/,
      ]
    ) {
      assert(pattern.test(messages), messages);
    }
  });

  it("lets timers run while it and another feed each other for ever", async () => {
    const echo = (from: string, to: string): Effect<number, Act> =>
      concurrent(from, async function* () {
        yield act(to);
      });
    await using store = createStore({
      state: 0,
      reducer: (n) => n + 1,
      effects: [echo("a", "b"), echo("b", "a")],
    });
    store.dispatch(act("a"));
    store.dispatch(act("b"));
    await new Promise((resolve) => setTimeout(resolve));
    const count = store.getState();
    for (let i = 0; i < 5; i++) await turn();
    assert(store.getState() > count);
  });
});

describe("a stream of actions", () => {
  it("buffers from the call, and is independent of others", async () => {
    await using store = timed(async function* ({ actions, delay }) {
      const streams = [
        actions("a"),
        actions(["a", "b", "b"]),
        actions(({ n }) => n === 2),
        actions(),
      ];
      await delay(10);
      const seen = [];
      for (const stream of streams) {
        seen.push((await stream.next()).value!.n, (await stream.next()).value!.n);
      }
      yield act(seen.join(""));
    });
    for (const [type, n] of [["c", 2], ["b", 1], ["a", 2], ["a", 3]] as const) {
      store.dispatch(act(type, n));
    }
    await store.advance(10);
    assertEquals(store.output, [act("23122221")]);
  });

  it("does not see the action that started the handler which opened it", async () => {
    await using store = timed(leading("a", async function* (_, { actions }) {
      yield act("next", (await actions("a").next()).value!.n);
    }));
    for (const n of [1, 2]) store.dispatch(act("a", n));
    await store.advance(0);
    assertEquals(store.output, [act("next", 2)]);
  });

  it("stops buffering when it is closed or its run ends", async () => {
    let calls = 0;
    const count = () => ++calls > 0;
    await using store = setUp([
      async function* ({ actions }) {
        for await (const _ of actions(count)) break;
        yield (await actions("never").next()).value!;
      },
      async function* ({ actions }) {
        actions(count);
        yield* [];
      },
    ]);
    await store.idle();
    for (const type of "ab") {
      store.dispatch(act(type));
      await store.idle();
    }
    assertEquals(calls, 1);
  });

  it("shares its actions among forks that read it", async () => {
    await using store = setUp([async function* ({ actions, fork }) {
      const jobs = actions("job");
      for (const name of "xy") {
        fork(async function* () {
          for await (const { n } of jobs) yield act(name, n);
        });
      }
      yield* [];
    }]);
    for (const n of [1, 2]) store.dispatch(act("job", n));
    await store.idle();
    assertEquals(store.getState().slice(2), ["x:1", "y:2"]);
  });

  it("reports a predicate that throws, and stays open", async () => {
    await using store = setUp([async function* ({ actions }) {
      const stream = actions(({ type }) => type === "odd" ? fail() : type === "a");
      for await (const _ of stream) yield act("seen");
    }]);
    store.dispatch(act("odd"));
    store.dispatch(act("a"));
    await store.idle();
    assertEquals([store.getState(), store.errors.length], [["odd", "a", "seen"], 1]);
  });

  it("holds 1,000,000 actions by default", async () => {
    await using store = setUp([async function* ({ actions }) {
      actions("same");
      yield* actions("never");
    }]);
    const action = act("same");
    for (let i = 0; i < 1e6; i++) store.dispatch(action);
    assertEquals(store.errors.length, 0);
    store.dispatch(action);
    assertEquals(store.errors.length, 1);
  });

  it("stops its effect with an error when it is longer than backlog", async () => {
    let signal!: AbortSignal;
    await using store = setUp([async function* deaf(context) {
      signal = context.signal;
      context.actions("a");
      yield* await Array.fromAsync(context.actions("never"));
    }], { backlog: 2 });
    for (const n of [1, 2]) store.dispatch(act("a", n));
    assertEquals([signal.aborted, store.errors], [false, []]);
    for (const n of [3, 4]) store.dispatch(act("a", n));
    assertEquals([signal.aborted, store.errors.length], [true, 1]);
    assert(/EffectError: Effect "deaf".*backlog/.test(String(store.errors[0])));
  });
});

describe("delay", () => {
  it("uses the given timers, and does not fire early beyond 2^31 ms", async () => {
    const timers: [() => void, number][] = [];
    await using store = setUp([async function* ({ delay }) {
      await delay(2 ** 32);
      yield act("late");
    }], {
      timers: { setTimeout: (callback, ms) => timers.push([callback, ms]), clearTimeout() {} },
    });
    let waited = 0;
    for (const [callback, ms] of timers) {
      assertEquals([store.getState(), ms < 2 ** 31], [[], true]);
      waited += ms;
      callback();
      await turn();
    }
    assertEquals([waited, store.getState()], [2 ** 32, ["late"]]);
  });

  it("reports timers that throw, and lets a queue go on", async () => {
    const failure = new Error("No timers");
    await using store = setUp([serial("a", async function* (_, { delay }) {
      yield act("never", await delay(1) as never);
    })], { timers: { setTimeout: (_, ms) => ms === 1 && fail(failure), clearTimeout() {} } });
    store.dispatch(act("a"));
    store.dispatch(act("a"));
    await store.idle();
    assertEquals(store.errors.map((error) => (error as Error).cause), [failure, failure]);
  });

  it("refuses NaN", async () => {
    const store = timed(async function* ({ delay }) {
      yield act("never", await delay(NaN) as never);
    });
    await assertRejects(() => store.advance(0), EffectError, "NaN");
  });
});

describe("fork", () => {
  const waiter = (ms: number): Effect<Log, Act> =>
    async function* ({ delay }) {
      await delay(ms);
      yield act("waited", ms);
    };

  it("makes a run end after its children, and cancels them with it", async () => {
    await using store = timed();
    const parent: Effect<Log, Act> = async function* ({ fork }) {
      fork(waiter(10));
      fork(waiter(20));
      fork(waiter(15)).cancel();
      yield* [];
    };
    const [kept, cancelled] = [store.run(parent), store.run(parent)];
    await store.advance(10);
    cancelled.cancel();
    await cancelled.done;
    assert(await isPending(kept.done));
    await store.advance(10);
    await kept.done;
    assertEquals(store.getState(), ["waited:10", "waited:10", "waited:20"]);
  });

  it("may nest 20,000 deep", async () => {
    let depth = 0;
    const store = setUp([async function* again({ fork, actions }) {
      yield* [];
      await depth++;
      if (depth < 20_000) fork(again);
      else await actions("never").next();
    }]);
    await store.idle();
    await store.dispose();
    assertEquals([depth, store.errors], [20_000, []]);
  });
});

describe("idle", () => {
  it("waits for work and for a pending delay, but not for an action", async () => {
    const work = gate();
    let fire!: () => void;
    await using store = setUp([async function* ({ actions, delay, fork }) {
      await work.promise;
      await Promise.race([actions("never").next(), delay(1)]);
      yield act("woke");
      await fork(async function* ({ actions }) {
        yield* actions("never");
      }).done;
    }], { timers: { setTimeout: (callback) => fire = callback, clearTimeout() {} } });
    const idle = Promise.all([store.idle(), store.idle()]);
    assert(await isPending(idle));
    work.resolve();
    assert(await isPending(idle));
    fire();
    await idle;
    assertEquals(store.getState(), ["woke"]);
  });
});
