import { createStore, type Effect, latest, mount, select, serial, singleton } from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { assert, assertEquals, assertRejects, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { combineReducers } from "redux";
import { gate, isPending } from "../support/async.ts";
import { A, fail, resolve } from "../support/graph.ts";
import { type Act, act } from "../support/store.ts";

type State = Record<string, unknown>;

const openRoot = (state: State = {}, reducer = (state: State, _: Act) => state) =>
  testStore<State, Act>({ state, reducer, stopTimeout: 1 });

/** Counts the actions of one type, and returns nothing for any other. */
const counter = (type: string, ...effects: Effect<number, Act>[]) => ({
  state: 0,
  reducer: (count: number, action: Act) => action.type === type ? count + 1 : undefined,
  effects,
});

describe("a slice", () => {
  it("shows itself alone to getState, subscribers, iteration, select and its effects", async () => {
    const root = openRoot({ other: 1 });
    const seen: unknown[] = [];
    const a = mount(
      root,
      "a",
      counter(
        "a",
        serial("a", async function* (_, { state }) {
          yield act("saw", state());
        }),
      ),
    );
    mount(root, "b", counter("b"));
    a.subscribe((count) => seen.push(count));
    const doubles = Array.fromAsync(select(a, (count) => count * 2));
    for (const type of "bab") {
      await root.advance(0);
      a.dispatch(act(type));
    }
    await root.dispose();
    assertEquals([a.getState(), seen, await doubles], [1, [1], [0, 2]]);
    assertEquals([root.getState(), root.output], [{ other: 1, a: 1, b: 2 }, [act("saw", 1)]]);
  });

  it("sends its actions through the root's middleware, to every other effect", async () => {
    const log: unknown[] = [];
    await using root = createStore({
      state: {},
      reducer: (state) => state,
      middleware: [() => (next) => (action) => log.push((action as Act).type) && next(action)],
    });
    const answer = (from: string, to: string): Effect<number, Act> =>
      latest(from, async function* () {
        yield act(to);
      });
    const a = mount(root, "a", counter("c", answer("a", "b")));
    mount(root, "b", counter("b", answer("b", "c")));
    a.dispatch(act("a"));
    await root.idle();
    assertEquals([log, root.getState()], [["a", "b", "c"], { a: 1, b: 1 }]);
  });

  it("starts from preloaded state, and tells subscribers only of a change, with no action", () => {
    const root = openRoot({ a: 5, empty: null });
    const seen: unknown[] = [];
    root.subscribe((state) => seen.push(state));
    const states = ["a", "empty", "b"].map((key) => mount(root, key, counter(key)).getState());
    assertEquals([states, seen, root.actions], [[5, null, 0], [{ a: 5, empty: null, b: 0 }], []]);
  });

  it("makes one change for an action, or none if any reducer throws", () => {
    const root = openRoot({ own: 0 }, (state, { n }) => n ? { ...state, own: n } : state);
    const a = mount(root, "a", counter("add"));
    mount(root, "b", { state: 0, reducer: (_, { n }: Act) => n === 13 ? fail() : n });
    const seen: unknown[] = [];
    root.subscribe((state) => seen.push(state));
    root.dispatch(act("add", 1));
    assertThrows(() => root.dispatch(act("add", 13)), Error, "Boom");
    root.dispatch(act("other"));
    assertEquals([seen, a.getState()], [[{ own: 1, a: 1, b: 1 }], 1]);
    assertStrictEquals(root.getState(), seen[0]);
  });

  it("keeps its state under combineReducers, mounted or not, until that sets it to undefined", () => {
    const combined = combineReducers({ own: (n = 0) => n });
    const root = openRoot({ own: 0 }, (state, action) => {
      if (action.type === "signedOut") return { own: 0, a: undefined, b: undefined };
      // It is shown its own key only, or it would warn of the others.
      return combined({ own: state.own as number }, action);
    });
    const [a, b] = ["a", "b"].map((key) => mount(root, key, counter("add")));
    root.dispatch(act("add"));
    b.dispose();
    const before = root.getState();
    root.dispatch(act("other"));
    assertStrictEquals(root.getState(), before);
    assertEquals(before, { own: 0, a: 1, b: 1 });
    for (const type of ["signedOut", "other"]) root.dispatch(act(type));
    assertEquals([a.getState(), b.getState(), root.getState()], [0, 1, { own: 0, a: 0 }]);
  });

  it("takes any string for a key", () => {
    for (const key of ["__proto__", "constructor", "toString", ""]) {
      const root = openRoot({}, (state, { n }) => n ? {} : state);
      const slice = mount(root, key, { state: [0], reducer: ([n]) => [n + 1] });
      for (const n of [0, 1]) root.dispatch(act("any", n));
      assertEquals([slice.getState(), Object.entries(root.getState())], [[2], [[key, [2]]]]);
      assertStrictEquals(Object.getPrototypeOf(root.getState()), Object.prototype);
    }
  });

  it("may be mounted by a subscriber, and every subscriber hears of that once", () => {
    const root = openRoot({}, (state, { n }) => n ? { ...state, n } : state);
    const log: string[] = [];
    const note = (name: string) =>
      root.subscribe((state) => log.push(`${name} ${Object.keys(state)}`));
    note("early");
    const stop = root.subscribe(() => {
      stop();
      mount(root, "a", counter("a")).dispatch(act("same"));
    });
    note("late");
    root.dispatch(act("go", 1));
    assertEquals(log, ["early n", "late n,a", "early n,a"]);
  });

  it("is idle when its own effects are, while the root waits for all", async () => {
    await using root = openRoot();
    const [quiet, busy] = ["quiet", "busy"].map((key) => mount(root, key, counter(key)));
    busy.run(async function* ({ delay }) {
      await delay(10);
      yield act("busy");
    });
    const waits = [root.idle(), busy.idle()];
    await quiet.idle();
    assert(await isPending(Promise.race(waits)));
    await root.advance(10);
    await Promise.all(waits);
    assertEquals(busy.getState(), 1);
  });
});

describe("disposing a slice", () => {
  it("frees its key at once, leaves its state for the next mount, and waits for clean-up", async () => {
    await using root = testStore<State, Act>({ state: {} });
    const cleanUp = gate();
    const first = mount(
      root,
      "a",
      counter("a", async function* ({ delay }) {
        await delay(10).catch(() => cleanUp.promise);
        yield act("a");
      }),
    );
    const seen: number[] = [];
    first.subscribe((count) => seen.push(count));
    root.dispatch(act("a"));
    const disposal = first.dispose();
    root.dispatch(act("a"));
    assertEquals(root.getState(), { a: 1 });

    const second = mount(root, "a", counter("a"));
    assertStrictEquals(first.dispose(), disposal);
    root.dispatch(act("a"));
    assert(await isPending(disposal));
    cleanUp.resolve();
    await disposal;
    assertEquals([first.getState(), second.getState(), seen], [1, 2, [1]]);
    assertEquals(await Array.fromAsync(first), [1]);
    assertThrows(() => first.dispatch(act("a")), Error, "disposed");
    assertThrows(() => first.run(async function* () {}), Error, "disposed");
  });

  it("names a stuck effect after the root's stopTimeout, in real time", async () => {
    const slice = mount(
      openRoot(),
      "a",
      counter("a", async function* stubborn() {
        yield await gate<Act>().promise;
      }),
    );
    await assertRejects(slice.dispose, Error, '"stubborn" ignored cancellation for 1 ms');
  });

  it("comes with disposing its root, or the child resolver that mounted it", async () => {
    const root = openRoot();
    const signals: AbortSignal[] = [];
    const listening = () =>
      counter("a", ({ signal, actions }) => (signals.push(signal), actions([])));
    const child = resolve().child([singleton(A, [], () => mount(root, "late", listening()))]);
    child.get(A);
    await child.dispose();
    const slice = mount(root, "late", listening());
    assertEquals(signals.map(({ aborted }) => aborted), [true, false]);
    await root.dispose();
    assertEquals([signals[1].aborted, await Array.fromAsync(slice)], [true, [0]]);
    await slice.dispose();
  });
});

describe("mount", () => {
  it("names what is wrong, and changes nothing", async () => {
    const root = openRoot({}, (state, { type }) => {
      if (type === "mount") mount(root, "inner", counter("a"));
      return type === "list" ? [] as never : state;
    });
    const slice = mount(root, "a", counter("a"));
    const call = mount as (...args: unknown[]) => unknown;
    const cases: [string, ...unknown[]][] = [
      ["the key is in use", root, "a", counter("a")],
      ["the key must be a string", root, 1, counter("a")],
      ["the store must be from createStore", undefined, "b", counter("a")],
      ["the store must be from createStore", slice, "b", counter("a")],
      ["the store must be from createStore", select(root, (state) => state), "b", counter("a")],
      ["state must be a plain object", testStore({ state: new Map() }), "b", counter("a")],
      ["the options must be", root, "b"],
      ["reducer must be", root, "b", { state: 0 }],
      ["an effect must be", root, "b", counter("a", 1 as never)],
    ];
    for (const [text, ...args] of cases) assertThrows(() => call(...args), Error, text);
    assertThrows(() => root.dispatch(act("mount")), Error, 'mount "inner": a reducer is running');
    assertThrows(() => root.dispatch(act("list")), TypeError, "must be a plain object");
    await root.dispose();
    assertThrows(() => mount(root, "b", counter("a")), Error, "the store is disposed");
    assertEquals(root.getState(), { a: 0 });
  });
});
