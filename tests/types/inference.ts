// What is inferred from a store's own options, wherever no exact `Store` is wanted, and what
// programs that are generic in stores and policies rely on.

import {
  type Action,
  concurrent,
  createStore,
  type Effect,
  type EffectContext,
  latest,
  leading,
  mount,
  type Mountable,
  type MountOptions,
  type Policy,
  select,
  serial,
  singleton,
  type Store,
  type StoreOptions,
  type StoreView,
  token,
} from "@sheaf/sheaf";
import { type TestStore, testStore } from "@sheaf/sheaf/testing";
import { typeOf } from "./expect.ts";

type Act = { type: "added"; item: string } | { type: "saved" };

declare const root: Mountable;
declare const ofNumber: Effect<number, Act>;
declare const ofText: Effect<string, Act>;
declare const flag: boolean;

export function aStoreThatNobodyWantsHasItsOwnTypes(
  ofToolkit: (
    state: { n: number } | undefined,
    action: { type: string; [key: string]: unknown },
  ) => { n: number },
) {
  typeOf(createStore({ state: 0, reducer: (n) => n + 1 })).is<Store<number, Action>>();
  typeOf(mount(root, "key", { state: [], reducer: (s: string[], _: Act) => s })).is<
    Store<string[], Act>
  >();
  typeOf(createStore({ state: 0, reducer: (n) => n, effects: new Set([ofNumber]) })).is<
    Store<number, Act>
  >();
  typeOf(createStore<string | null, Act>({ state: null, reducer: () => "" })).is<
    Store<string | null, Act>
  >();
  typeOf(testStore({ state: "", effects: [ofText] })).is<TestStore<string, Act>>();
  typeOf(select(createStore({ state: [1], reducer: (s, _: Act) => s }), (s) => s.length)).is<
    StoreView<number, Act>
  >();
  typeOf(createStore({ state: { n: 0 }, reducer: ofToolkit }).getState().n).is<number>();
  mount(root, "key", {
    state: { on: false },
    reducer: (s, a) => a.type === "on" ? { on: true } : s,
  });
  createStore({ state: [], reducer: () => ["a"] }).getState()[0]?.length;
  createStore({ state: 0 as number | string, reducer: (_: unknown) => 1 });
  createStore({
    state: 0,
    reducer: (n) => n,
    effects: [async function* () {
      yield { type: "one", n: 1 };
    }],
  }).dispatch({ type: "other", n: 2 });
}

export function aLooserTypeLeavesThemAlone() {
  const options = { state: { n: 0 } };
  singleton(
    token("Root").of<Mountable>(),
    [],
    () => createStore({ ...options, reducer: ({ n }) => ({ n: n + 1 }) }),
  );
  singleton(
    token("View").of<{ getState(): object }>(),
    [],
    () => createStore({ ...options, reducer: ({ n }) => ({ n }) }),
  );
  singleton(
    token("Door").of<{ dispatch(action: Action): unknown }>(),
    [],
    () =>
      mount(root, "door", {
        state: "closed",
        reducer: (_, { type }) => type === "opened" || type === "closed" ? type : undefined,
        effects: [latest("opened", async function* () {
          yield { type: "closed" };
        })],
      }),
  );
}

export function aStoreMayBeWantedAsAViewOfItsState(
  own: Store<number, Act>,
  more: (all: string[]) => string[],
) {
  const unknown: Store<unknown, Act>[] = [own, createStore({ state: 0, reducer: (n) => n + 1 })];
  const object: Store<object, Action> = createStore({
    state: { n: 0 },
    reducer: ({ n }) => ({ n: n + 1 }),
  });
  const record: Store<Record<string, unknown>, Act> = createStore({
    state: { n: 0 },
    reducer: ({ n }) => ({ n: n + 1 }),
  });
  const part: Store<{ a: number }, Act> = createStore({
    state: { a: 1, b: 2 },
    reducer: ({ a, b }) => ({ a: b, b: a }),
  });
  const frozen: Store<readonly string[], Act> = createStore({
    state: [] as string[],
    reducer: (all) => more(all),
  });
  const nullable: Store<string | null, Act>[] = [
    createStore({ state: "", reducer: (text: string) => text }),
    createStore({ state: "", reducer: (text) => text, effects: [ofText] }),
  ];
  // deno-lint-ignore no-explicit-any
  const any: Store<any, any> = createStore({
    state: [1],
    reducer: (all, _: Act) => all.map((n) => n + 1),
  });
  return [unknown, object, record, part, frozen, nullable, any];
}

export function helpersMayBeGeneric<S, A extends Action>(
  options: StoreOptions<S, A> & MountOptions<S, A>,
  effect: Effect<S, A>,
  action: A,
) {
  const { state, reducer }: StoreOptions<S, A> = options;
  const stores: Store<S, A>[] = [
    createStore(options),
    mount(root, "key", options),
    createStore({ state, reducer }),
    createStore({ state, reducer: (same) => same, effects: [effect] }),
    testStore({ state, effects: [effect] }),
    ...[options].map(createStore),
  ];
  const own: S = createStore({ state, reducer: (same) => same }).getState();
  const hidden: Store<unknown, Act> = createStore({ state, reducer: (same) => same });
  const boxed: Store<{ state: S }, Act> = mount(root, "key", {
    state: { state },
    reducer: (box) => ({ ...box }),
  });
  const dispatch: (action: A) => A = stores[0]!.dispatch;
  const view: StoreView<S, A> = { ...stores[0]!, dispatch };
  const relay: Effect<S, A> = latest(action.type, async function* () {
    yield action;
  });
  return [own, hidden, boxed, view, relay];
}

export const wrappers: [typeof createStore, typeof mount, typeof testStore, typeof latest] = [
  (options) => createStore(options),
  (store, key, options) => mount(store, key, options),
  (options) => testStore(options),
  (trigger, handler, options) => latest(trigger, handler, options),
];

export function thePoliciesFitTheirType(
  own: Policy,
  handler: (action: Act, context: EffectContext<number, Act>) => AsyncIterable<Act>,
) {
  const policies: Policy[] = [
    latest,
    serial,
    leading,
    (trigger, handler) => serial(trigger, handler),
  ];
  const limited: Policy<{ readonly limit?: number }> = concurrent;
  const effects: Effect<number, Act>[] = [
    (flag ? latest : own)("added", handler),
    (flag ? latest : concurrent)("added", handler),
    latest("added", (_, { actions }) => actions("saved")),
    latest("added", () => JSON.parse("")),
    // @ts-expect-error: a user's own policy may rely on an async iterable
    own("added", () => {}),
  ];
  return [policies, limited, effects];
}

export function aDisposerKeepsWhatTheFactoryPromises() {
  interface Postgres {
    kind: "postgres";
  }
  const Db = token("Db").of<{ kind: "postgres" | "sqlite"; stop?: (() => void) | null }>();
  singleton(Db, [], (): Postgres => ({ kind: "postgres" }), {
    dispose: (db) => typeOf(db).is<Postgres>(),
  });
  singleton(Db, [], () => ({ kind: "sqlite", stop() {} }), { dispose: (db) => db.stop() });
  const Either = token("Either").of<{ is: "a"; n: number } | { is: "b" }>();
  singleton(Either, [], () => ({ is: "a", n: 1 }), { dispose: (a) => typeOf(a.is).is<"a">() });
}
