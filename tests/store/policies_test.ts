import {
  concurrent,
  type Effect,
  type EffectContext,
  type EffectError,
  latest,
  leading,
  serial,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate } from "../support/async.ts";
import { type Act, act, type Log, setUp, timed } from "../support/store.ts";

/** Takes 10 ms, then answers. */
async function* work({ n }: Act, { delay }: EffectContext<Log, Act>) {
  await delay(10);
  yield act("done", n);
}

const numbers = (actions: readonly Act[]) => actions.map(({ n }) => n);

for (const [kind, policy] of Object.entries({ latest, serial, concurrent, leading })) {
  describe(`${kind}, like every policy`, () => {
    it("starts a handler inside the dispatch, for a type, an array or a predicate, in effect order", async () => {
      const log: string[] = [];
      const note = (name: string) =>
        async function* () {
          log.push(name);
          yield* [];
        };
      await using store = setUp([
        policy("a", note("type")),
        policy(({ type }) => type === "a", note("predicate")),
        policy(["b", "a"], note("array")),
        policy("b", note("other")),
      ]);
      store.dispatch(act("a"));
      assertEquals(log, ["type", "predicate", "array"]);
    });

    it("applies itself to each key on its own", async () => {
      await using store = timed(policy("a", work, { by: ({ n }) => n }));
      for (const n of [1, 2, NaN]) store.dispatch(act("a", n));
      await store.advance(10);
      assertEquals(numbers(store.output), [1, 2, NaN]);
    });

    it("cancels what runs and what is queued on until, and then goes on", async () => {
      await using store = timed(policy("a", work, { until: "stop", by: ({ n }) => n! % 2 }));
      for (const n of [1, 2, 3]) store.dispatch(act("a", n));
      await store.advance(5);
      store.dispatch(act("stop"));
      store.dispatch(act("a", 5));
      await store.advance(100);
      assertEquals(numbers(store.output), [5]);
    });

    it("starts anew on an action that matches both the trigger and until", async () => {
      await using store = timed(policy("a", work, { until: ({ n }) => n === 2 }));
      for (const n of [1, 2]) store.dispatch(act("a", n));
      await store.advance(100);
      assertEquals(numbers(store.output), [2]);
    });

    it("reports a handler's failure with its action, and goes on", async () => {
      const cause = new Error("Boom");
      await using store = setUp([policy("a", async function* ({ n }) {
        if (n === 1) throw cause;
        yield act("done", n);
      })]);
      for (const n of [1, 2]) {
        store.dispatch(act("a", n));
        await store.idle();
      }
      const [error] = store.errors as EffectError[];
      assertEquals([error.effect, error.action, error.cause], [`${kind}(a)`, act("a", 1), cause]);
      assertEquals(store.getState().at(-1), "done:2");
    });

    it("is labelled by the name option, else the handler's name", async () => {
      const plain = (function* save() {}) as never;
      await using store = setUp([policy("a", plain, { name: "Saver" }), policy("a", plain)]);
      store.dispatch(act("a"));
      await store.idle();
      assertEquals((store.errors as EffectError[]).map(({ effect }) => effect), ["Saver", "save"]);
      assertStringIncludes(String(store.errors[0]), "async function*");
    });

    it("reports a trigger or key function that throws, and goes on", async () => {
      const picky = ({ n }: Act) => n!.toFixed() !== "0";
      const answer = async function* () {
        yield act("done", 0);
      };
      await using store = setUp([policy(picky, answer), policy("a", answer, { by: picky })]);
      store.dispatch(act("a"));
      store.dispatch(act("a", 1));
      await store.idle();
      assertEquals((store.errors as EffectError[]).map(({ action }) => action), [
        act("a"),
        act("a"),
      ]);
      assertEquals(store.getState(), ["a", "a:1", "done:0", "done:0"]);
    });

    it("stops with its task, and keeps no state between stores", async () => {
      const effect: Effect<Log, Act> = policy("a", work);
      await using one = timed();
      await using two = timed(effect);
      const task = one.run(effect);
      for (const store of [one, one, two]) store.dispatch(act("a", 1));
      task.cancel();
      one.dispatch(act("a", 2));
      await Promise.all([one.advance(100), two.advance(100), task.done]);
      assertEquals([one.output, two.output], [[], [act("done", 1)]]);
    });

    it("works inside another effect, and spares that one's forks", async () => {
      await using store = timed(async function* (context) {
        context.fork((context) => work(act("a", 0), context));
        const inner: Effect<Log, Act> = policy("a", work, { until: "stop" });
        yield* inner(context);
      });
      store.dispatch(act("stop"));
      store.dispatch(act("a", 1));
      await store.advance(10);
      assertEquals(numbers(store.output), [0, 1]);
    });
  });
}

describe("an action that arrives during a run", () => {
  /** Dispatches at 0, 4, 8 and 12 ms, and gives each answer with its time. */
  async function answers(effect: Effect<Log, Act>) {
    await using store = timed(effect);
    const log: string[] = [];
    for (let now = 0; now < 50; now++) {
      if (now <= 12 && now % 4 === 0) store.dispatch(act("a", now / 4));
      await store.advance(1);
      for (const { n } of store.output.slice(log.length)) log.push(`${n}@${now + 1}`);
    }
    return log.join(" ");
  }

  it("cancels it under latest", async () => {
    assertEquals(await answers(latest("a", work)), "3@22");
  });

  it("is queued under serial", async () => {
    assertEquals(await answers(serial("a", work)), "0@10 1@20 2@30 3@40");
  });

  it("runs too under concurrent, and is queued beyond limit", async () => {
    assertEquals(await answers(concurrent("a", work)), "0@10 1@14 2@18 3@22");
    assertEquals(await answers(concurrent("a", work, { limit: 2 })), "0@10 1@14 2@20 3@24");
  });

  it("is ignored under leading", async () => {
    assertEquals(await answers(leading("a", work)), "0@10 3@22");
  });

  it("does not wait for the clean-up of the run that it cancels", async () => {
    const slow = gate();
    await using store = timed(latest("a", async function* ({ n }) {
      if (n === 1) await slow.promise;
      yield act("done", n);
    }));
    for (const n of [1, 2]) store.dispatch(act("a", n));
    await store.advance(0);
    slow.resolve();
    await store.advance(0);
    assertEquals(numbers(store.output), [2]);
  });

  it("cancels the very run that yielded it, under latest", async () => {
    await using store = timed(latest("a", async function* ({ n }) {
      if (n === 1) yield act("a", 2);
      yield act("done", n);
    }));
    store.dispatch(act("a", 1));
    await store.advance(0);
    assertEquals(store.getState(), ["a:1", "a:2", "done:2"]);
  });
});

describe("a policy's queue", () => {
  it("stops the effect with one error when it is longer than backlog", async () => {
    await using store = setUp([serial("a", work)], { backlog: 2 });
    for (const n of [1, 2, 3]) store.dispatch(act("a", n));
    assertEquals(store.errors, []);
    for (const n of [4, 5]) store.dispatch(act("a", n));
    await store.idle();
    assertEquals(store.errors.length, 1);
    assert(/EffectError: Effect "work".*backlog/.test(String(store.errors[0])));
    assertEquals(store.getState().length, 5);
  });

  it("goes on after a handler is stopped for the backlog of its own stream", async () => {
    await using store = setUp([serial("a", async function* ({ n }, { actions, delay }) {
      actions("same");
      if (n === 1) await delay(1e6);
      yield act("done", n);
    })], { backlog: 1 });
    for (const n of [1, 2]) store.dispatch(act("a", n));
    for (const _ of [1, 2]) store.dispatch(act("same"));
    await store.idle();
    assertEquals([store.errors.length, store.getState()], [1, ["a:1", "a:2", "done:2"]]);
  });

  it("drains without recursion when every handler throws at once", async () => {
    let failures = 0;
    await using store = setUp([serial("same", (): AsyncIterable<Act> => {
      throw "boom";
    })], { onError: () => failures++ });
    for (let i = 0; i < 20_000; i++) store.dispatch(act("same"));
    await store.idle();
    assertEquals(failures, 20_000);
  });
});
