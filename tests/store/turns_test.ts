import {
  concurrent,
  createStore,
  describeRuns,
  type Effect,
  type EffectContext,
  events,
  latest,
  serial,
  take,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { install } from "@sinonjs/fake-timers";
import { EventEmitter, on } from "node:events";
import { gate, turn } from "../support/async.ts";
import { range } from "../support/graph.ts";
import { startProgram } from "../support/process.ts";
import { type Act, act, type Log, setUp, timed } from "../support/store.ts";

type Context = EffectContext<Log, Act>;

describe("a turn of the event loop", () => {
  it("comes after every yield that needs no time", async () => {
    await using store = timed(latest("go", async function* (_, { delay }) {
      for (const n of range(3)) yield act("step", n);
      await delay(100);
      yield act("done");
    }));
    store.dispatch(act("go"));
    await store.advance(100);
    assertEquals(store.output.at(-1), act("done"));
  });

  it("lets a timer fire at the first pauses of two effects that feed each other", async () => {
    const echo: Effect<number, Act> = concurrent("ping", async function* () {
      yield act("ping");
    });
    await using store = createStore({ state: 0, reducer: (n) => n + 1, effects: [echo] });
    const fired = new Promise<number>((resolve) => setTimeout(() => resolve(store.getState())));
    for (const _ of range(2)) store.dispatch(act("ping"));
    assert(await fired < 4 * 16_384, `The timer fired after ${await fired} actions`);
  });

  it("is not held up by fake timers", async () => {
    const clock = install({
      toFake: ["setTimeout", "clearTimeout", "setImmediate", "queueMicrotask"],
    });
    try {
      await using store = setUp([async function* () {
        for (const _ of range(40_000)) yield act("same");
        yield act("done");
      }]);
      await store.idle();
      assertEquals([store.getState(), clock.countTimers()], [["done"], 0]);
    } finally {
      clock.uninstall();
    }
  });

  it("is not held up, nor taken at every yield, under timers that were faked first", async () => {
    assertEquals(await startProgram("tests/store/programs/faked_early.ts").ended, {
      code: 0,
      output: "Paused: true\nActions: 50000, few turns: true\n",
    });
  });

  it("lets a timer end a loop that awaits nothing but idle", async () => {
    await using store = setUp();
    let hasFired = false;
    setTimeout(() => hasFired = true, 1);
    for (let i = 0; i < 100_000 && !hasFired; i++) await store.idle();
    assert(hasFired);
  });
});

describe("a cancelled loop that never yields and swallows every refusal", () => {
  const waits: Record<string, (context: Context) => Promise<unknown>> = {
    take: (context) => take(context, "ping"),
    delay: ({ delay }) => delay(1e6),
    events: (context) => events(context, () => {}).next(),
    actions: ({ actions }) => actions("ping").next(),
    "a fork": ({ fork }) => fork(({ actions }) => actions("ping")).done,
  };
  for (const [name, wait] of Object.entries(waits)) {
    it(`is reported once by name, and holds up neither idle nor a queue, around ${name}`, async () => {
      let rounds = 0;
      await using store = setUp([latest("go", async function spin({ n }, context) {
        for (; n === 1; rounds++) await wait(context).catch(() => {});
      })]);
      for (const n of [1, 2]) store.dispatch(act("go", n));
      await store.idle();
      const roundsThen = rounds;
      await turn();
      assert(rounds === roundsThen && rounds > 1000 && rounds < 1020, `${rounds} rounds`);
      assertEquals([store.errors.length, describeRuns(store)[0].children], [1, []]);
      assertStringIncludes(
        String(store.errors[0]),
        'Effect "spin" failed on "go": Cannot stop a loop',
      );
    });
  }

  async function* spin({ delay }: Context) {
    while (true) yield* await delay(1e6).then(() => [], () => []);
  }

  it("lets the queue behind its parent go on", async () => {
    await using store = setUp([serial("go", async function* ({ n }, { fork }) {
      if (n === 1) fork(spin).cancel();
      yield act("went", n);
    })]);
    for (const n of [1, 2]) store.dispatch(act("go", n));
    await store.idle();
    assertEquals(store.getState().at(-1), "went:2");
  });

  it("is named by a disposal that was waiting for it", async () => {
    const store = setUp([spin], { stopTimeout: Infinity });
    await assertRejects(() => store.dispose(), Error, '"spin" ignored cancellation');
    assertEquals(store.errors.length, 1);
  });

  it("is not mistaken for clean-up that begins many waits side by side", async () => {
    let hasCleanedUp = false;
    const store = setUp([latest("go", async (_, { delay }) => {
      await delay(1e6).catch(() => Promise.allSettled(range(1500).map(delay)));
      await delay(1).catch(() => hasCleanedUp = true);
    })]);
    store.dispatch(act("go"));
    await store.dispose();
    assertEquals([hasCleanedUp, store.errors], [true, []]);
  });
});

describe("an iterator that has a throw method, and is no generator", () => {
  it("is still closed as soon as its run is cancelled", async () => {
    const emitter = new EventEmitter();
    const closed = gate();
    emitter.on("removeListener", () => closed.resolve());
    await using store = setUp();
    const task = store.run(() => on(emitter, "action") as never);
    task.cancel();
    await Promise.all([closed.promise, task.done]);
    assertEquals(emitter.listenerCount("action"), 0);
  });

  const ways: Record<string, (make: () => never) => Promise<unknown>> = {
    "a handler that has disposed its store"(make) {
      const store = setUp([latest("go", () => (store.dispose(), make()))], { stopTimeout: 1000 });
      store.dispatch(act("go"));
      return store.dispose();
    },
    "an effect that has disposed its store"(make) {
      const store = setUp([], { stopTimeout: 1000 });
      store.run(() => (store.dispose(), make()));
      return store.dispose();
    },
    async "a fork that has cancelled its parent"(make) {
      await using store = setUp([], { stopTimeout: 1000 });
      const task = store.run(async function* ({ fork }) {
        yield act("started");
        fork(() => (task.cancel(), make()));
      });
      await store.idle();
    },
  };
  for (const [name, way] of Object.entries(ways)) {
    it(`is closed when it comes from ${name}`, async () => {
      const emitter = new EventEmitter();
      const counts: number[] = [];
      await way(() => {
        const iterator = on(emitter, "action");
        counts.push(emitter.listenerCount("action"));
        return iterator as never;
      });
      assertEquals([...counts, emitter.listenerCount("action")], [1, 0]);
    });
  }
});
