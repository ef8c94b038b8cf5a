import { concurrent, type Effect, EffectError, serial } from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate } from "../support/async.ts";
import { type Act, act, type Log, timed } from "../support/store.ts";

const every = (ms: number, type: string): Effect<Log, Act> =>
  async function* ({ delay }) {
    while (true) {
      await delay(ms);
      yield act(type);
    }
  };

describe("testStore", () => {
  it("runs each due delay in order, lets effects settle in between, and patches no global", async () => {
    const original = setTimeout;
    await using store = timed(
      every(30, "slow"),
      every(20, "fast"),
      serial("slow", async function* () {
        for (let i = 0; i < 100; i++) await i;
        yield act("echo");
      }),
    );
    await store.advance(59);
    assertEquals(store.getState(), ["fast", "slow", "echo", "fast"]);
    await store.advance(1);
    assertEquals(store.getState().slice(4), ["slow", "echo", "fast"]);
    assertStrictEquals(setTimeout, original);
  });

  it("lists all actions, and apart from them what effects yielded, with no reducer", async () => {
    await using store = testStore<Log, Act>({ state: [], effects: [every(5, "tick")] });
    store.dispatch(act("a"));
    await store.advance(5);
    assertEquals([store.actions, store.output, store.getState()], [[act("a"), act("tick")], [
      act("tick"),
    ], []]);
  });

  it("settles a burst of any length before time moves on", async () => {
    await using store = testStore<Log, Act>({
      state: [],
      effects: [every(1, "tick"), async function* () {
        for (let n = 0; n < 20_000; n++) yield act("burst", n);
      }],
    });
    await store.advance(1);
    assertEquals([store.output.length, store.output.at(-1)], [20_001, act("tick")]);
  });

  it("adds up calls of advance that overlap, and refuses a wrong time", async () => {
    await using store = timed(every(10, "tick"));
    await Promise.all([store.advance(15), store.advance(15)]);
    assertEquals(store.output.length, 3);
    for (const ms of [-1, NaN, Infinity]) {
      await assertRejects(() => store.advance(ms), TypeError, "ms");
    }
  });

  it("rejects advance and dispose with an effect's error", async () => {
    const broken = () =>
      timed(concurrent("a", async function* ({ n }) {
        yield act("never", n!.valueOf());
      }));
    const advanced = broken();
    advanced.dispatch(act("a"));
    await assertRejects(() => advanced.advance(0), EffectError, "concurrent(a)");
    await advanced.dispose();

    const disposed = broken();
    disposed.dispatch(act("a"));
    disposed.dispatch(act("a"));
    const { errors } = await assertRejects(
      () => disposed[Symbol.asyncDispose]() as Promise<void>,
      AggregateError,
    );
    assertEquals(errors.length, 2);
  });

  it("does not hang on an effect that ignores cancellation", async () => {
    const store = testStore<null, Act>({
      state: null,
      stopTimeout: 1,
      effects: [async function* stubborn() {
        yield await gate<Act>().promise;
      }],
    });
    await assertRejects(store.dispose, Error, '"stubborn"');
  });
});
