// What the manual advises in words, each beside the mistake that it warns of.

import {
  atStart,
  concurrent,
  createResolver,
  createStore,
  type Effect,
  events,
  latest,
  leading,
  mount,
  serial,
  singleton,
  type Store,
  take,
  token,
  value,
} from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending } from "../support/async.ts";
import { type Act, act, type Log, setUp, timed } from "../support/store.ts";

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

describe("an upload with progress", () => {
  /** The upload reports 50, and reports 100 and fulfils once `finish` is called. */
  function startUpload(callsEnd: boolean) {
    const { promise, resolve: finish } = gate();
    async function upload(onProgress: (percent: number) => void) {
      onProgress(50);
      await promise;
      onProgress(100);
    }
    const store = setUp();
    const { done } = store.run(async function* (context) {
      const progress = events<number>(
        context,
        (emit, end) => callsEnd ? upload(emit).then(() => end()) : upload(emit),
      );
      for await (const percent of progress) yield act("progressed", percent);
      yield act("uploaded");
    });
    return { ...store, finish, done };
  }

  it("ends when its source calls end, and idle does not wait for that", async () => {
    await using store = startUpload(true);
    await store.idle();
    assertEquals(store.getState(), ["progressed:50"]);
    store.finish();
    await store.done;
    assertEquals(store.getState(), ["progressed:50", "progressed:100", "uploaded"]);
  });

  it("does not end when its source merely fulfils", async () => {
    await using store = startUpload(false);
    store.finish();
    assert(await isPending(store.done));
    assertEquals(store.getState(), ["progressed:50", "progressed:100"]);
  });
});

describe("signing out", () => {
  /** The state of a mounted slice, and of one that is mounted again afterwards. */
  async function statesAfter(clear: (all: object) => object) {
    await using root = createStore({
      state: {} as object,
      reducer: (all, { type }) => type === "signedOut" ? clear(all) : all,
    });
    const mountName = (key: string) =>
      mount(root, key, {
        state: "nobody",
        reducer: (name, { type }) => type === "signedIn" ? "Ada" : name,
      });
    const [kept, closed] = [mountName("kept"), mountName("closed")];
    root.dispatch({ type: "signedIn" });
    await closed.dispose();
    root.dispatch({ type: "signedOut" });
    return [kept.getState(), mountName("closed").getState()];
  }

  it("clears every slice if the root sets each key to undefined", async () => {
    const clear = (all: object) =>
      Object.fromEntries(Object.keys(all).map((key) => [key, undefined]));
    assertEquals(await statesAfter(clear), ["nobody", "nobody"]);
  });

  it("keeps the last user's data in a mounted slice if the root returns {}", async () => {
    assertEquals(await statesAfter(() => ({})), ["Ada", "nobody"]);
  });
});

describe("an effect that a child resolver runs on the root", () => {
  async function heardBy(cancels: boolean) {
    const Root = token("Root").of<Store<Log, Act>>();
    const heard: unknown[] = [];
    const listen: Logged = serial("said", ({ n }) => void heard.push(n));
    await using root = setUp();
    await using app = createResolver([value(Root, root)]);
    const child = app.child([
      singleton(atStart(), [Root], (root) => root.run(listen), {
        dispose: cancels ? (task) => task.cancel() : undefined,
      }),
    ]);
    await child.start();
    root.dispatch(act("said", 1));
    await root.idle();
    await child.dispose();
    root.dispatch(act("said", 2));
    return heard;
  }

  it("ends with the child if the binding's disposer cancels it", async () => {
    assertEquals(await heardBy(true), [1]);
  });

  it("outlasts the child otherwise", async () => {
    assertEquals(await heardBy(false), [1, 2]);
  });
});

describe("clean-up that yields twice with a wait between", () => {
  async function isFinished(secondType: string) {
    let hasFinished = false;
    const store = timed(async function* ({ delay }) {
      try {
        await delay(1000);
      } finally {
        yield act("closing");
        await delay(1).catch(() => {});
        yield act(secondType);
        hasFinished = true;
      }
    });
    await store.dispose();
    return hasFinished;
  }

  it("is cut short if the two have one type, and not otherwise", async () => {
    assertEquals([await isFinished("closing"), await isFinished("closed")], [false, true]);
  });
});

describe("a handler that reads the state", () => {
  it("sees what the reducer kept of the state before its own action", async () => {
    type State = { page: string; before?: string };
    const left: unknown[] = [];
    await using store: Store<State, { type: "went"; page: string }> = createStore({
      state: { page: "home" },
      reducer: (state, { page }) => ({ page, before: state.page }),
      effects: [concurrent("went", (_, { state }) => left.push(state().before))],
    });
    for (const page of ["cart", "help"]) store.dispatch({ type: "went", page });
    assertEquals(left, ["home", "cart"]);
  });

  it("waits for a condition that still holds on the next line", async () => {
    await using store = testStore({
      state: 0,
      reducer: (players, { type, n }: Act) => type === "counted" ? n! : players,
      effects: [async function* (context) {
        const isFull = () => context.state() >= 2;
        while (!isFull()) await take(context, isFull);
        yield act("started");
      }],
    });
    for (const n of [2, 1]) store.dispatch(act("counted", n));
    await store.advance(0);
    assertEquals(store.output, []);
    store.dispatch(act("counted", 2));
    await store.advance(0);
    assertEquals(store.output, [act("started")]);
  });
});
