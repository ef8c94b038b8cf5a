// Correct first drafts, which must compile with no annotation but a token's.

import {
  type Action,
  asyncSingleton,
  atStart,
  checked,
  concurrent,
  createResolver,
  createStore,
  defineModule,
  describeRuns,
  type Effect,
  latest,
  leading,
  mount,
  type Mountable,
  override,
  type RunDescription,
  select,
  serial,
  singleton,
  type Store,
  token,
  value,
} from "@sheaf/sheaf";
import { type TestStore, testStore } from "@sheaf/sheaf/testing";
import { typeOf } from "./expect.ts";

type Act = { type: "added"; item: string } | { type: "saved" } | { type: "failed"; error: string };
type Profile = { user: string | null; items: readonly string[]; status: "idle" | "busy" };

const Root = token("Root").of<Mountable>();
const Count = token("Count").of<Store<number, Act>>();
const ProfileStore = token("Profile").of<Store<Profile, Act>>();
declare const root: Mountable;
declare function count(total: number, action: Act): number | undefined;

export function aTokenGivesAStoreItsState() {
  const Flag = token("Flag").of<Store<{ on: boolean }, { type: "on" }>>();
  singleton(
    Flag,
    [Root],
    (root) =>
      mount(root, "flag", {
        state: { on: false },
        reducer: (s, a) => a.type === "on" ? { on: true } : s,
      }),
  );
  singleton(
    Flag,
    [],
    () =>
      createStore({ state: { on: false }, reducer: (s, a) => a.type === "on" ? { on: true } : s }),
  );
  singleton(
    token("Banner").of<Store<string | null, Act>>(),
    [Root],
    (root) =>
      mount(root, "banner", {
        state: null,
        reducer: (_, a) => a.type === "failed" ? a.error : undefined,
      }),
  );
  singleton(
    token("Items").of<Store<string[], Act>>(),
    [Root],
    (root) =>
      mount(root, "items", {
        state: [],
        reducer: (all, a) => a.type === "added" ? [...all, a.item] : all,
      }),
  );
  singleton(
    token("Phase").of<Store<"idle" | "busy", Act>>(),
    [Root],
    (root) =>
      mount(root, "phase", {
        state: "idle",
        reducer: (phase, a) => a.type === "added" ? "busy" : phase,
      }),
  );
  asyncSingleton([ProfileStore, atStart()], [Root], async (root) =>
    mount(root, await "profile", {
      state: { user: null, items: [], status: "idle" },
      reducer(state, action) {
        typeOf(state).is<Profile>();
        typeOf(action).is<Act>();
        if (action.type === "added") return { ...state, user: action.item, status: "busy" };
      },
    }));
  value(
    override(ProfileStore),
    testStore({
      state: { user: null, items: [], status: "idle" },
      reducer: (state) => ({ ...state, user: "" }),
    }),
  );
}

export function anAnnotationDoesToo<T>(parse: (text: string) => T) {
  const text: Store<string | null, Act> = createStore({
    state: null,
    reducer: (s, a) => a.type === "failed" ? a.error : s,
  });
  const tested: TestStore<string | null, Act> = testStore({ state: "", reducer: () => null });
  const union: Store<{ is: "idle" } | { is: "done"; n: number }, Act> = createStore({
    state: { is: "idle" },
    reducer: () => ({ is: "done", n: 1 }),
  });
  const counts: Store<Record<string, number>, Act> = createStore({
    state: {},
    reducer: (all, { type }) => ({ ...all, [type]: (all[type] ?? 0) + 1 }),
  });
  const generic: Store<T[], Act> = mount(root, "list", {
    state: [],
    reducer: (all, { type }) => [...all, parse(type)],
  });
  return [text, tested, union, counts, generic];
}

export function inlineEffectsKnowTheTokensActions() {
  singleton(Count, [Root], (root) =>
    mount(root, "count", {
      state: 0,
      reducer: count,
      effects: [
        async function* () {
          yield { type: "saved" };
        },
        async function* ({ state }) {
          if (state() > 0) yield { type: "saved" };
        },
        latest("added", async function* ({ item }) {
          yield { type: "failed", error: item };
        }),
      ],
    }));
}

export function aTokenStillRefusesWhatDoesNotFit(ofText: Effect<string, Act>) {
  // @ts-expect-error: wrong first state
  singleton(Count, [], () => createStore({ state: "0", reducer: (n) => n }));
  // @ts-expect-error: wrong next state
  singleton(Count, [], () => createStore({ state: 0, reducer: () => null }));
  // @ts-expect-error: only a slice's reducer may return nothing
  singleton(Count, [], () => createStore({ state: 0, reducer: count }));
  // @ts-expect-error: an effect of another state
  singleton(Count, [], () => mount(root, "count", { state: 0, reducer: count, effects: [ofText] }));
  // @ts-expect-error: not every action has an item
  singleton(Count, [], () => createStore({ state: 0, reducer: (_, action) => action.item.length }));
  // @ts-expect-error: the first state lacks members
  singleton(ProfileStore, [], () => createStore({ state: { user: null }, reducer: (s) => s }));
}

export function onlyTheBareActionTakesAnyPayload(
  loose: Store<object, { type: string; n?: number }>,
) {
  const AnyRoot = token("Root").of<Store<object, Action>>();
  const app = createResolver([
    singleton(AnyRoot, [], () => createStore({ state: {}, reducer: (all) => all })),
    value(override(AnyRoot), testStore({ state: {} })),
  ]);
  typeOf(app.get(AnyRoot).dispatch({ type: "added", item: "rye" })).is<Action>();
  // @ts-expect-error: no type
  app.get(AnyRoot).dispatch({ item: "rye" });
  // @ts-expect-error: this type lists its payload
  loose.dispatch({ type: "added", m: 1 });
}

export const plainHandlers: Effect<number, Act>[] = [
  concurrent("added", (_, { state }) => void state().toFixed(), { limit: 2 }),
  serial("added", async ({ item }, { delay }) => {
    await delay(item.length);
  }),
  latest("added", ({ item }) => [""].push(item)),
  leading("added", ({ item }, { signal }) => fetch(item, { signal })),
  latest("saved", console.log),
];

export function aDisposerSeesWhatAMemberMayBecome() {
  type Line = { open: boolean; stop: (() => void) | null; timer?: number; inner: { n: 0 | 1 } };
  const Line = token("Line").of<Line>();
  singleton(Line, [], () => ({ open: true, stop: null, inner: { n: 0 }, own: 1 }), {
    dispose(line) {
      line.open = false;
      line.inner.n = 1;
      line.stop?.();
      line.timer?.toFixed();
      line.own.toFixed();
      // @ts-expect-error: no wider than the token
      line.open = "no";
    },
  });
  singleton(token("Stop").of<Line["stop"]>(), [], () => null, { dispose: (stop) => stop?.() });
}

export function checkedRefusesAny() {
  const Port = token("Port").of<number>();
  const anything = JSON.parse("");
  checked([value(Port, anything)]);
  // @ts-expect-error: the list
  checked(anything);
  // @ts-expect-error: an element
  checked([value(Port, 1), [anything]]);
  // @ts-expect-error: inside a named module
  checked([defineModule("loose", () => [value(Port, 1), anything])()]);
}

export function whatStartsHasItsNeedsChecked(store: Store<number, Act>) {
  // @ts-expect-error: Root
  createResolver([singleton(atStart({ order: 1 }), [Root], () => {})]);
  // @ts-expect-error: the value must still fit the token
  value([Count, atStart()], 1);
  for (const each of [root, store]) typeOf(describeRuns(each)).is<RunDescription[]>();
  // @ts-expect-error: a view has no runs
  describeRuns(select(store, String));
}
