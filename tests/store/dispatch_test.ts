import {
  concurrent,
  createStore,
  type Effect,
  latest,
  type Middleware,
  select,
  serial,
  type Store,
} from "@sheaf/sheaf";
import {
  assert,
  assertEquals,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { turn } from "../support/async.ts";
import { fail } from "../support/graph.ts";
import { type Act, act, type Log, setUp } from "../support/store.ts";

const logger = (log: string[]): Middleware => () => (next) => (action) => {
  log.push(`> ${(action as Act).type}`);
  const result = next(action);
  log.push(`< ${(action as Act).type}`);
  return result;
};

describe("dispatch", () => {
  it("runs middleware, reducer, effects and subscribers before it returns the action", async () => {
    const log: string[] = [];
    await using store = setUp([serial("a", async function* (_, { state }) {
      log.push(`effect ${state()}`);
      yield* [];
    })], { middleware: new Set([logger(log)]) });
    store.subscribe((state) => log.push(`subscriber ${state}`));
    const action = act("a");
    assertStrictEquals(store.dispatch(action), action);
    assertEquals(log, ["> a", "effect a", "subscriber a", "< a"]);
  });

  it("passes middleware in order, and returns what it returns", () => {
    const tag = (name: string): Middleware => () => (next) => (action) => [name, next(action)];
    const { dispatch } = setUp([], { middleware: [tag("outer"), tag("inner")] });
    assertEquals<unknown>(dispatch(act("a")), ["outer", ["inner", act("a")]]);
  });

  it("queues a dispatch made during delivery, ahead of middleware", async () => {
    const log: string[] = [];
    const seen: string[] = [];
    await using store = setUp([
      concurrent("a", async function* () {
        store.dispatch(act("b"));
        yield* [];
      }),
      concurrent(() => true, async function* ({ type }) {
        seen.push(type);
        yield* [];
      }),
    ], { middleware: [logger(log)] });
    store.subscribe((state) => state.length === 1 && store.dispatch(act("c")));
    store.dispatch(act("a"));
    assertEquals([store.getState(), seen], [["a", "b", "c"], ["a", "b", "c"]]);
    assertEquals(log, ["> a", "< a", "> b", "< b", "> c", "< c"]);
  });

  it("keeps one order when middleware calls next later", () => {
    const held: (() => unknown)[] = [];
    const { dispatch, subscribe, getState } = setUp([], {
      middleware: [() => (next) => (action) => held.push(() => next(action))],
    });
    dispatch(act("a"));
    dispatch(act("b"));
    const seen: Log[] = [];
    subscribe(() => held.pop()?.());
    subscribe((state) => seen.push(state));
    held.shift()!();
    assertEquals([seen, getState()], [[["a"], ["a", "b"]], ["a", "b"]]);
  });

  it("drains a long run of queued dispatches without recursion", () => {
    const store = createStore({
      state: 0,
      reducer: (n) => n + 1,
      middleware: [() => (next) => next],
    });
    store.subscribe((n) => n < 100_000 && store.dispatch(act("a")));
    store.dispatch(act("a"));
    assertEquals(store.getState(), 100_000);
  });

  it("throws a reducer's error to its caller, with the state as it was and effects uninformed", async () => {
    await using store = setUp([serial("bad", async function* () {
      yield act("informed");
    })]);
    assertThrows(() => store.dispatch(act("bad")), Error, "Bad action");
    store.dispatch(act("a"));
    await store.idle();
    assertEquals([store.getState(), store.errors], [["a"], []]);
  });

  it("reports a reducer's error if the action was yielded or queued, and goes on", async () => {
    await using store = setUp([async function* () {
      yield* [act("bad"), act("a")];
    }]);
    store.subscribe((state) =>
      state.length === 1 && ["bad", "b"].map((type) => store.dispatch(act(type)))
    );
    await store.idle();
    assertEquals([store.getState(), store.errors.map(String)], [["a", "b"], [
      "Error: Bad action",
      "Error: Bad action",
    ]]);
  });

  it("throws from a reducer, from middleware being set up, and after disposal", async () => {
    const store: Store<Log, Act> = setUp([], {
      reducer: () => [store.dispatch(act("inner")).type],
    });
    assertThrows(() => store.dispatch(act("a")), Error, "reducer");
    assertEquals(store.getState(), []);
    assertThrows(
      () => setUp([], { middleware: [({ dispatch }) => dispatch(act("a"))] }),
      Error,
      "Cannot dispatch",
    );
    const disposal = store.dispose();
    assertThrows(() => store.dispatch(act("a")), Error, "disposed");
    assertThrows(() => store.run(async function* () {}), Error, "disposed");
    await disposal;
  });

  it("throws for anything but an action, with or without middleware", () => {
    const creator = Object.assign(() => {}, { type: "a" });
    for (const middleware of [[], [(() => (next) => next) as Middleware]]) {
      const { dispatch, getState } = setUp([], { middleware });
      for (const wrong of [undefined, null, "a", {}, { type: 1 }, creator, Promise.resolve()]) {
        assertThrows(() => dispatch(wrong as never), TypeError, "type");
      }
      assertEquals(getState(), []);
    }
  });

  it("refuses a subscriber's dispatch after disposal, also while the queue drains", async () => {
    const store = setUp();
    store.subscribe((log) => {
      if (log.length === 2) store.dispose();
      store.dispatch(act("next"));
    });
    store.dispatch(act("first"));
    await store.dispose();
    assertEquals([store.getState(), store.errors.length], [["first", "next"], 1]);
  });

  it("finishes what was queued before a subscriber disposed the store", async () => {
    const store = setUp();
    const stop = store.subscribe(() => (stop(), store.dispatch(act("b")), store.dispose()));
    store.dispatch(act("a"));
    await store.dispose();
    assertEquals([store.getState(), store.errors], [["a", "b"], []]);
  });
});

describe("subscribers", () => {
  it("are called after each change, once for each subscription", () => {
    const { dispatch, subscribe } = setUp();
    let calls = 0;
    const listener = () => calls++;
    const stop = subscribe(listener);
    subscribe(listener);
    dispatch(act("same"));
    dispatch(act("a"));
    stop();
    stop();
    dispatch(act("b"));
    assertEquals(calls, 3);
  });

  it("are not called once removed, and start with the next change when added", () => {
    const { dispatch, subscribe } = setUp();
    const log: string[] = [];
    const stopFirst = subscribe(() => {
      stopFirst();
      stopSecond();
      subscribe((state) => log.push(`added ${state}`));
    });
    const stopSecond = subscribe(() => log.push("removed"));
    dispatch(act("a"));
    dispatch(act("b"));
    assertEquals(log, ["added a,b"]);
  });

  it("stop nothing else when they throw", () => {
    const { dispatch, subscribe, errors } = setUp();
    const error = new Error("Boom");
    subscribe(() => {
      throw error;
    });
    subscribe(() => errors.push("next"));
    dispatch(act("a"));
    assertEquals(errors, [error, "next"]);
  });

  it("have their errors logged if onError is absent, or throws", () => {
    const logged: unknown[] = [];
    const original = console.error;
    console.error = (error) => logged.push(error);
    try {
      for (const onError of [undefined, fail]) {
        const { dispatch, subscribe } = setUp([], { onError });
        subscribe(() => fail("boom"));
        dispatch(act("a"));
      }
    } finally {
      console.error = original;
    }
    assertEquals(logged, ["boom", "boom"]);
  });
});

describe("iterating a store", () => {
  it("gives the current state, then the newest after each change, and ends at disposal", async () => {
    const store = setUp();
    const seen: string[] = [];
    const loop = (async () => {
      for await (const state of store) seen.push(state.join(""));
    })();
    for (const types of ["ab", "", "c"]) {
      await turn();
      for (const type of types) store.dispatch(act(type));
    }
    await store.dispose();
    await loop;
    assertEquals(seen, ["", "ab", "abc"]);
    assertEquals(await Array.fromAsync(store), [["a", "b", "c"]]);
  });
});

describe("select", () => {
  const onlyA = (store: Store<Log, Act>) =>
    select(store, (log) => log.filter((type) => type === "a"), (x, y) => x.length === y.length);

  it("gives the same reference until its result changes", () => {
    const store = setUp();
    const { getState, dispatch } = onlyA(store);
    const copy = select(store, (log) => [...log]);
    const first = getState();
    dispatch(act("b"));
    assertStrictEquals(getState(), first);
    assertStrictEquals(copy.getState(), copy.getState());
    dispatch(act("a"));
    assertEquals(getState(), ["a"]);
  });

  it("tells each subscriber of each change of its result, also when derived again", () => {
    const view = onlyA(setUp());
    const seen: unknown[] = [];
    view.subscribe((result) => seen.push(result));
    view.subscribe((result) => seen.push(result));
    const stop = select(view, ({ length }) => length).subscribe((length) => seen.push(length));
    for (const type of "ba") view.dispatch(act(type));
    stop();
    view.dispatch(act("a"));
    assertEquals(seen, [["a"], ["a"], 1, ["a", "a"], ["a", "a"]]);
  });

  it("iterates over changes of its result, and ends at disposal", async () => {
    const store = setUp();
    const results = Array.fromAsync(onlyA(store));
    for (const type of "bab") {
      await turn();
      store.dispatch(act(type));
    }
    await store.dispose();
    assertEquals(await results, [[], ["a"]]);
  });
});

describe("a wrong option", () => {
  const handler = async function* () {};

  it("is refused if a limit, backlog or stopTimeout is not a positive number", () => {
    for (const wrong of [0, -1, NaN, "1", null] as number[]) {
      assertThrows(
        () => setUp([], { backlog: wrong }),
        TypeError,
        "backlog must be a positive number",
      );
      assertThrows(
        () => setUp([], { stopTimeout: wrong }),
        TypeError,
        "stopTimeout must be a positive number",
      );
      assertThrows(
        () => concurrent("a", handler, { limit: wrong }),
        TypeError,
        "limit must be a positive number",
      );
    }
  });

  it("is refused by name, before any effect starts", () => {
    let started = false;
    const effect = () => (started = true, handler());
    const wrong = 1 as never;
    assertThrows(() => setUp([effect, wrong]), TypeError, "effect");
    assertThrows(() => setUp([effect], { reducer: wrong }), TypeError, "reducer");
    assertThrows(() => setUp([effect], { middleware: [wrong] }), TypeError, "middleware");
    assertThrows(() => setUp([effect], { onError: wrong }), TypeError, "onError");
    for (const name of ["setTimeout", "clearTimeout"]) {
      const timers = { setTimeout, clearTimeout, [name]: wrong };
      assertThrows(() => setUp([effect], { timers }), TypeError, `timers.${name}`);
    }
    assertThrows(() => select(wrong, () => 0), TypeError, "must be a store");
    assertThrows(() => setUp().subscribe(wrong), TypeError, "listener");
    assertThrows(() => latest(wrong, handler), TypeError, "trigger");
    assertThrows(() => latest("a", wrong), TypeError, "handler");
    assertThrows(() => select(setUp(), wrong), TypeError, "selector");
    assert(!started);
  });

  it("is named if a policy is given something other than a context", async () => {
    const policy: Effect<Log, Act> = latest("a", handler);
    await using store = setUp([(context) => policy({ ...context }), () => policy({} as never)]);
    await store.idle();
    assertEquals(store.errors.length, 1);
    assertStringIncludes(String(store.errors[0]), "the context's fork must be a function");
  });
});
