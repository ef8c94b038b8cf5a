import { concurrent, type Effect, latest, leading, type Store, take } from "@sheaf/sheaf";
import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { isPending } from "../support/async.ts";
import { type Act, act, type Log, timed } from "../support/store.ts";

type Logged = Effect<Log, Act>;

async function* answerAtOnce({ n }: Act) {
  yield act("answered", n);
}

describe("two dispatches in one tick, to a handler with no await", () => {
  async function answersOf(effect: Logged) {
    await using store = timed(effect);
    for (const n of [1, 2]) store.dispatch(act("asked", n));
    await store.advance(0);
    return store.output.map(({ n }) => n);
  }

  it("get one answer under latest", async () => {
    assertEquals(await answersOf(latest("asked", answerAtOnce)), [2]);
  });

  it("get both under concurrent", async () => {
    assertEquals(await answersOf(concurrent("asked", answerAtOnce)), [1, 2]);
  });
});

describe("awaiting the outcome of a dispatch", () => {
  const silent: Record<string, Logged> = {
    "throws": concurrent("asked", ({ n }) => n === 2 && Promise.reject(new Error("Boom"))),
    "is superseded": latest("asked", answerAtOnce),
    "is ignored": leading("asked", answerAtOnce),
  };

  /** Asks three times at once, and waits for the answer to the second. */
  function ask(store: Store<Log, Act>, timeout?: number) {
    const tasks = [1, 2, 3].map((n) =>
      store.run(async function* (context) {
        const isAnswer = (action: Act) => action.type === "answered" && action.n === n;
        const answer = take(context, isAnswer, { timeout });
        yield act("asked", n);
        await answer;
      })
    );
    return tasks[1].done;
  }

  for (const [fate, effect] of Object.entries(silent)) {
    it(`ends only by its timeout if the handler ${fate}`, async () => {
      await using store = timed(effect);
      const [endless, limited] = [ask(store), ask(store, 1000)];
      if (fate === "throws") await assertRejects(() => store.advance(0));
      await store.advance(999);
      assertEquals([await isPending(endless), await isPending(limited)], [true, true]);
      await store.advance(1);
      assertEquals([await isPending(endless), await isPending(limited)], [true, false]);
    });
  }
});

describe("cancelling one key", () => {
  async function* send({ type, n }: Act, { delay }: { delay(ms: number): Promise<void> }) {
    if (type === "stopped") return;
    await delay(100);
    yield act("sent", n);
  }
  const by = ({ n }: Act) => n;

  async function sentBy(effect: Logged) {
    await using store = timed(effect);
    for (const each of [act("began", 1), act("began", 2), act("stopped", 1)]) store.dispatch(each);
    await store.advance(100);
    return store.output.map(({ n }) => n);
  }

  it("spares the others if the action is in the trigger of latest", async () => {
    assertEquals(await sentBy(latest(["began", "stopped"], send, { by })), [2]);
  });

  it("is not what until does", async () => {
    assertEquals(await sentBy(latest("began", send, { by, until: "stopped" })), []);
  });
});
