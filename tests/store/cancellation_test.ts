import { createStore, type EffectContext, latest, serial } from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending, survivors, turn } from "../support/async.ts";
import { type Act, act, type Log, setUp } from "../support/store.ts";
import { manualTimers } from "../support/timers.ts";

describe("a cancelled run", () => {
  it("dispatches nothing more, not even what it has just yielded", async () => {
    await using store = setUp();
    const task = store.run(async function* () {
      yield act("too late");
    });
    task.cancel();
    await task.done;
    assertEquals(store.getState(), []);
  });

  it("is closed at its next yield", async () => {
    await using store = setUp();
    const work = gate();
    const log: string[] = [];
    const task = store.run(async function* () {
      try {
        await work.promise;
        yield act("stale");
        log.push("after");
      } finally {
        log.push("finally");
      }
    });
    task.cancel();
    assert(await isPending(task.done));
    work.resolve();
    await task.done;
    assertEquals([log, store.getState()], [["finally"], []]);
  });

  const waits: Record<string, (context: EffectContext<Log, Act>) => Promise<unknown>> = {
    "a delay": ({ delay }) => delay(1e6),
    "a stream": ({ actions }) => actions("never").next(),
    "the later of two delays": ({ delay }) => Promise.all([delay(0), delay(1e6)]),
    "other work, then a delay": ({ delay }) => turn().then(() => delay(1e6)),
    "other work": turn,
  };
  for (const [name, wait] of Object.entries(waits)) {
    it(`runs its finally to the end, past yields and awaits, when it waited for ${name}`, async () => {
      await using store = setUp();
      let ends = 0;
      const task = store.run(async function* (context) {
        try {
          await wait(context);
          yield act("stale");
        } finally {
          yield act("done");
          await turn();
          yield act("done");
          ends++;
        }
      });
      task.cancel();
      await task.done;
      assertEquals([ends, store.getState(), store.errors], [1, [], []]);
    });
  }

  it("is closed even if it swallows the cancellation and goes on yielding", async () => {
    await using store = setUp();
    const tasks = [true, false].map((retries) =>
      store.run(async function* ({ delay }) {
        for (let first = true;; first = false) {
          if (first || retries) await delay(1e6).catch(() => {});
          yield act("again");
        }
      })
    );
    for (const task of tasks) task.cancel();
    await Promise.all(tasks.map(({ done }) => done));
    assertEquals(store.getState(), []);
  });

  it("runs its finally to the end when it was busy inside a loop over a stream", async () => {
    await using store = setUp();
    const work = gate();
    let ends = 0;
    const task = store.run(async function* ({ actions }) {
      try {
        for await (const _ of actions("go")) await work.promise;
      } finally {
        yield act("done");
        ends++;
      }
    });
    store.dispatch(act("go"));
    await turn();
    task.cancel();
    work.resolve();
    await task.done;
    assertEquals([ends, store.getState()], [1, ["go"]]);
  });

  it("is closed at its next yield when a wait from before its last yield is pending", async () => {
    await using store = setUp();
    const work = gate();
    let wentOn = false;
    const task = store.run(async function* ({ actions, delay }) {
      delay(1e6);
      actions("never").next();
      yield act("started");
      await work.promise;
      yield act("stale");
      wentOn = true;
    });
    await turn();
    task.cancel();
    work.resolve();
    await task.done;
    assertEquals([wentOn, store.getState()], [false, ["started"]]);
  });

  it("is closed at its next yield when it has only left a loop over a stream", async () => {
    await using store = setUp();
    const work = gate();
    let wentOn = false;
    const task = store.run(async function* ({ actions }) {
      for await (const _ of actions("go")) {
        await work.promise;
        break;
      }
      yield act("stale");
      wentOn = true;
    });
    store.dispatch(act("go"));
    await turn();
    task.cancel();
    work.resolve();
    await task.done;
    assertEquals([wentOn, store.getState()], [false, ["go"]]);
  });

  it("cannot escape through a delegate that yields from its finally", async () => {
    async function* step() {
      try {
        yield act("busy");
        yield act("result");
      } finally {
        yield act("done");
      }
    }
    await using store = setUp();
    const task = store.run(async function* () {
      while (true) yield* step();
    });
    task.cancel();
    await task.done;
    assertEquals([store.getState(), store.errors], [[], []]);
  });

  it("ends even if it loops for ever around its streams", async () => {
    const store = setUp([async function* ({ actions }) {
      while (true) for await (const _ of actions("in")) yield act("greeted");
    }, async function* ({ actions }) {
      const stream = actions("in");
      while (true) if ((await stream.next()).value) yield act("greeted");
    }]);
    await store.dispose();
    assertEquals(store.errors, []);
  });

  it("has its signal aborted, its streams ended and its timers cleared at once", async () => {
    const timers = manualTimers();
    await using store = setUp([], { timers });
    let context!: EffectContext<Log, Act>;
    const task = store.run(async function* (given) {
      yield* (context = given).actions("never");
    });
    const [signal, stream, delayed] = [context.signal, context.actions(), context.delay(5)];
    context.delay(5);
    store.dispatch(act("buffered"));
    task.cancel();
    assertEquals([signal.aborted, signal.reason.name, timers.pending.size], [
      true,
      "AbortError",
      0,
    ]);
    assertStrictEquals(await assertRejects(() => delayed), signal.reason);
    assertEquals([(await stream.next()).done, (await context.actions().next()).done], [true, true]);
  });

  it("sees an aborted signal when it reads it late, and starts no fork", async () => {
    await using store = setUp();
    const seen: unknown[] = [];
    const task = store.run(async function* (context) {
      await turn();
      seen.push(context.signal.aborted);
      await context.fork(async function* () {
        yield act("forked", seen.push("forked"));
      }).done;
      yield* [];
    });
    task.cancel();
    await task.done;
    assertEquals(seen, [true]);
  });

  it("has abort errors ignored and any other reported, and done never rejects", async () => {
    await using store = setUp();
    const abort = Object.assign(new Error("Mine"), { name: "AbortError" });
    const other = new Error("Other");
    const throwing = (error?: Error) =>
      store.run(async function* ({ signal }) {
        await turn();
        yield* [];
        throw error ?? signal.reason;
      });
    const tasks = [throwing(), throwing(abort), throwing(other)];
    for (const task of tasks) task.cancel();
    await Promise.all([...tasks, throwing(abort)].map(({ done }) => done));
    assertEquals(store.errors.map((error) => (error as Error).cause), [other, abort]);
  });

  it("cannot freeze the process with a retry loop that catches everything", async () => {
    await using store = setUp();
    let stop = false;
    let tries = 0;
    const task = store.run(async function* ({ delay }) {
      while (!stop && tries < 1e5) await delay(1e6).catch(() => tries++);
      yield* [];
    });
    task.cancel();
    setTimeout(() => stop = true);
    await task.done;
    assert(stop && tries > 0);
  });
});

describe("disposing a store", () => {
  it("cancels every run, waits for their finally blocks, and shares its outcome", async () => {
    const cleanUp = gate();
    const store = setUp([async function* ({ actions }) {
      try {
        yield* actions("never");
      } finally {
        await cleanUp.promise;
      }
    }]);
    const disposal = store.dispose();
    assertStrictEquals(store[Symbol.asyncDispose](), disposal);
    assert(await isPending(disposal));
    cleanUp.resolve();
    await disposal;
  });

  it("rejects after stopTimeout, naming the runs that ignore cancellation", async () => {
    const timeouts: [() => void, number][] = [];
    const hang = async function* () {
      yield await gate<Act>().promise;
    };
    const store = setUp([
      hang,
      serial("a", hang, { name: "saver" }),
      async function* polite({ actions }) {
        yield* actions("never");
      },
    ], {
      timers: { setTimeout: (callback, ms) => timeouts.push([callback, ms]), clearTimeout() {} },
    });
    store.dispatch(act("a"));
    const disposal = store.dispose();
    await turn();
    assertEquals(timeouts.map(([, ms]) => ms), [5000]);
    timeouts[0][0]();
    const { message } = await assertRejects(() => disposal, Error, '"hang", "saver"');
    assert(!message.includes("polite"));
  });

  it("is not needed for finished runs and their keys to be collected", async () => {
    await using store = createStore({
      state: 0,
      reducer: (n: number, _: Act) => n,
      effects: [latest("a", async function* (_, { fork, actions }) {
        actions("b");
        fork(async function* () {});
        yield act("b");
      }, { by: (action) => action })],
    });
    const refs = Array.from({ length: 100 }, (_, n) => new WeakRef(store.dispatch(act("a", n))));
    await store.idle();
    assert(await survivors(refs) < 5);
  });
});
