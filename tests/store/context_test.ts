import { type Effect, type EffectContext, events, latest, take } from "@sheaf/sheaf";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { type Act, act, type Log, timed } from "../support/store.ts";

type Context = EffectContext<Log, Act>;

const MEMBERS = ["actions", "state", "signal", "delay", "fork"];

describe("a context", () => {
  it("has five members and nothing else, in a spread and a rest pattern too", async () => {
    await using store = timed();
    let context!: Context;
    const task = store.run((given) => (context = given).actions("never"));
    const { delay, ...rest } = context;
    assertEquals(Reflect.ownKeys(context), MEMBERS);
    assertEquals(Object.keys(rest), MEMBERS.filter((name) => name !== "delay"));
    assertStrictEquals(Object.getPrototypeOf(context), Object.prototype);
    assertStrictEquals({ ...context }.delay, delay);
    task.cancel();
    assertEquals(rest.signal.aborted, true);
  });

  const copies: Record<string, (context: Context) => Context> = {
    "spread": (context) => ({ ...context, log: [] }),
    "frozen": Object.freeze,
    "inherited from": (context) => Object.create(context),
    "copied by its descriptors": (context) =>
      Object.create(null, Object.getOwnPropertyDescriptors(context)),
    "given another state and fork": (context) => ({
      ...context,
      state: () => ["replaced"],
      fork: (effect) => context.fork((own) => effect({ ...own, state: () => ["replaced"] })),
    }),
  };
  for (const [name, copyOf] of Object.entries(copies)) {
    it(`works with delay, take, events and a policy when it is ${name}`, async () => {
      const policy: Effect<Log, Act> = latest("b", async function* (_, { state }) {
        yield act(`handled after ${state()[0]}`);
      });
      await using store = timed(async function* (context) {
        const copy = copyOf(context);
        await copy.delay(1);
        yield act("took", (await take(copy, "a")).n);
        yield act("heard", await take(copy, events<number>(copy, (emit) => emit(2))));
        yield* policy(copy);
      });
      for (const type of "ab") {
        await store.advance(1);
        store.dispatch(act(type, 1));
      }
      await store.advance(0);
      assertEquals(store.output, [act("took", 1), act("heard", 2), act("handled after a:1")]);
    });
  }
});
