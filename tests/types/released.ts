// One program of each kind that a release has compiled, and that a change of the types could refuse.

import {
  type Action,
  asyncSingleton,
  concurrent,
  createStore,
  type Effect,
  type EffectContext,
  latest,
  mount,
  type Mountable,
  select,
  serial,
  singleton,
  type SingletonOptions,
  type Store,
  type StoreView,
  type Token,
  token,
  transient,
} from "@sheaf/sheaf";
import { type TestStore, testStore } from "@sheaf/sheaf/testing";
import { typeOf } from "./expect.ts";

type State = { items: string[] };
type Added = { type: "added"; item: string };
type Saved = { type: "saved" };
type Act = Added | Saved;
type Ticked = { type: "ticked" };

declare const root: Mountable;
declare const state: State;
declare const reducer: (state: State, action: Act) => State;
declare const effect: Effect<State, Act>;
declare const flag: boolean;
declare function want<T>(value: T): void;

export function aNewStoreIsCastToMoreActions() {
  createStore({ state, reducer }) as Store<object, Action>;
  createStore({ state, reducer }) as Store<State, Act | Ticked>;
  createStore({ state, reducer: (same, _: Act) => same }) as Store<State, Action>;
  mount(root, "key", { state, reducer, effects: [latest("added", ({ item }) => item)] }) as Store<
    State,
    Action
  >;
  testStore({ state, effects: [effect] }) as TestStore<State, Action>;
  // @ts-expect-error: without a cast, the reducer must take them all
  want<Store<State, Act | Ticked>>(createStore({ state, reducer }));
}

export function aNewStoreIsCastToAFullerState(saved: Record<string, unknown>) {
  type Cart = { cart: number };
  createStore({ state: {}, reducer: (all) => all }) as Store<Cart, Action>;
  createStore({ state: saved, reducer: (all) => all }) as Store<Cart, Action>;
  mount(root, "key", { state: {}, reducer: (all: object) => all }) as Store<Cart, Act>;
  testStore({ state: {} }) as TestStore<Cart, Act>;
  // @ts-expect-error: without a cast, the first state must have every member
  want<Store<Cart, Act>>(createStore({ state: {}, reducer: (all) => all }));
}

export function aNewStoreStandsBesideAnother(given: Store<string, Action> | undefined) {
  want<Store<State, Act> | Store<number, Ticked>>(createStore({ state, reducer }));
  want<Store<State, Act> | Store<State, Saved>>(createStore({ state, reducer, effects: [effect] }));
  want<Store<State, Act> | Store<string, Action>>(given ?? createStore({ state, reducer }));
  const either = given || mount(root, "key", { state, reducer });
  want<State | string>(either.getState());
}

export function aStoreHasOnlyTheMembersThatItShows(store: Store<State, Act>) {
  want<Required<Store<State, Act>>>(store);
  want<Omit<Store<number, Act>, "run">>({
    ...store,
    ...select(store, ({ items }) => items.length),
  });
  typeOf("" as keyof typeof store & string).is<
    "getState" | "dispatch" | "subscribe" | "run" | "idle" | "dispose"
  >();
}

export function aStoreWithMembersOmittedIsStillWanted() {
  type Text = Store<string | null, Act>;
  want<Omit<Text, "run" | "idle" | "dispose">>(
    createStore({ state: null, reducer: (text, a) => a.type === "added" ? a.item : text }),
  );
  want<Omit<Text, "dispatch">>(
    createStore({ state: null, reducer: (text, a) => a.type === "added" ? a.item : text }),
  );
}

export function aStoreWithoutDisposalOrIterationIsStillWanted() {
  type Text = Store<string | null, Act>;
  want<Omit<Text, keyof AsyncDisposable>>(createStore({ state: null, reducer: (_, a) => a.type }));
  want<Omit<Text, keyof AsyncIterable<0>>>(createStore({ state: null, reducer: (_, a) => a.type }));
  want<Partial<Text>>(createStore({ state: null, reducer: (_, a) => a.type }));
  want<Store<{ is: "on" | "off" }, Act> | Mountable>(
    createStore({ state: { is: "on" }, reducer: () => ({ is: "off" }) }),
  );
}

export function aViewOfAStoreIsNot<T>(first: T, reset: (state: unknown) => T) {
  type Count = Store<number | null, Act>;
  want<AsyncIterable<number | null>>(createStore({ state: 0, reducer: (n) => n + 1 }));
  want<Pick<Count, "getState" | keyof AsyncDisposable>>(
    createStore({ state: 0, reducer: (n) => n + 1 }),
  );
  want<StoreView<number | null, Act> & AsyncDisposable>(
    createStore({ state: 0, reducer: (n) => n + 1 }),
  );
  want<Pick<Store<T, Act>, "run">>(createStore({
    state: first,
    reducer: reset,
    effects: [latest("saved", (_, { state }) => want<T>(state()))],
  }));
  want<AsyncIterable<T>>(createStore({
    state: first,
    reducer: reset,
    effects: [latest("saved", (_, { state }) => want<T>(state()))],
  }));
  want<StoreView<number | null, Act>>(createStore({ state: 0, reducer: (n) => n + 1 }));
  want<Pick<Store<number | null, Act>, "run" | "getState">>(
    createStore({ state: 0, reducer: (n) => n + 1 }),
  );
}

export function aReducerMayTakeMoreThanIsWanted(
  count: (state: { n: number }) => { n: 1; at: Date },
) {
  want<Store<State, Saved>>(createStore({ state, reducer }));
  want<Store<State, Act>>(mount(root, "key", { state, reducer: (s: State | undefined) => s }));
  want<Store<{ n: number; at: Date | null }, Act>>(
    createStore({ state: { n: 0, at: null }, reducer: count }),
  );
}

declare function shared(state: number, action: Act): number;
declare function shared(state: number, action: Saved): number;
declare function shared(state: string, action: Ticked): string;
declare function watch(context: EffectContext<number, Act>): AsyncIterable<Act>;
declare function watch(context: EffectContext<string, Ticked>): AsyncIterable<Ticked>;

export function aReducerOrEffectHasOverloadsForOtherStores(
  sameActions: { (state: number, action: Act): number; (state: object, action: Act): object },
) {
  want<Store<number, Act>>(createStore({ state: 0, reducer: shared }));
  want<Store<number, Saved>>(mount(root, "key", { state: 0, reducer: shared }));
  want<Store<number, Act>>(createStore({ state: 0, reducer: sameActions }));
  want<Store<number, Act>>(testStore({ state: 0, effects: [watch] }));
}

export function aFunctionThatMakesStoresIsAValue() {
  for (const make of Object.values({ createStore, testStore })) {
    want<State>(make({ state, reducer }).getState());
  }
  (flag ? createStore : testStore)<State, Act>({ state, reducer });
  want<typeof createStore>(testStore);
  want<typeof createStore>((options) => mount(root, "key", options));
  want<typeof createStore>((options) => createStore({ ...options, backlog: 1 }));
  want<ReturnType<typeof createStore<State, Act>>>(createStore({ state, reducer }));
  want<Store<State, Act>[]>([{ state, reducer }].map(createStore));
  return (...args: Parameters<typeof mount>) => mount(...args);
}

export function aStoreIsWrittenOut(store: Store<State, Act>) {
  want<Store<State, Act>>({
    ...store,
    [Symbol.asyncDispose]() {
      return this.dispose();
    },
  });
  interface Owned extends Store<State, Act>, AsyncDisposable {}
  want<Owned>(store);
}

export function aSubclassOverridesTheMethodsOfAStore(Base: new () => Store<State, Act>) {
  class Logged extends Base {
    override [Symbol.asyncIterator]() {
      return super[Symbol.asyncIterator]();
    }
    override async [Symbol.asyncDispose]() {
      await super[Symbol.asyncDispose]();
    }
  }
  want<Store<State, Act>>(new Logged());
}

export function aUnionOfPoliciesIsCalled() {
  for (const policy of Object.values({ latest, serial, concurrent })) {
    want<Effect<State, Act>>(policy("added", ({ item }) => item));
  }
  want<typeof latest>((trigger, handler, options) => serial(trigger, handler, options));
}

export function anEffectMayUseLessThanIsWanted(
  save: () => AsyncIterable<Saved>,
  listen: (context: Pick<EffectContext<State, Act>, "actions">) => AsyncIterable<never>,
) {
  want<Store<State, Action>>(createStore({ state, reducer: (same) => same, effects: [save] }));
  want<Store<State, Act>>(
    testStore({ state, effects: [save, listen, latest("added", ({ item }) => item)] }),
  );
}

export function anInlineEffectKeepsItsLiterals() {
  want<Store<string[], Act>>(createStore({
    state: [],
    reducer: (all, { type }) => [...all, type],
    effects: [async function* () {
      yield { type: "saved" };
    }],
  }));
  want<Store<State, Act>>(testStore({
    state,
    effects: [async function* () {
      yield { type: "saved" };
    }],
  }));
}

export function anInlinePolicySeesTheWantedState<T>(relay: <S>() => Effect<S, Act>) {
  want<Store<number, Act>>(
    testStore({ state: 0, effects: [latest("saved", (_, { state }) => state() === 1)] }),
  );
  want<Store<T[], Act>>(testStore({ state: [], effects: [relay()] }));
}

export function whatIsWantedMayHaveGenericParts<T extends string, A extends Action>(
  type: T,
  count: (n: number, action: A | Act) => number,
) {
  want<Store<number, Act>>(createStore({ state: 0, reducer: count }));
  want<Store<number, { type: T }>>(createStore({ state: 0, reducer: (n: number, _: Action) => n }));
  want<Store<number, A>>(testStore({ state: 0 }));
  want<StoreView<number, A>>(createStore({ state: 0, reducer: (n) => n }));
  want<Store<string, Act>>(createStore({ state: type, reducer: (text) => `${text}!` }));
  want<Store<{ last: string | null; n: number }, Act>>(
    createStore({ state: { last: type, n: 0 }, reducer: (all) => ({ ...all, last: null }) }),
  );
}

async function* later<A extends Action>(action: A) {
  yield action;
}
declare function answer(action: Added): AsyncGenerator<Saved>;
declare function answer(action: Ticked): AsyncGenerator<Ticked>;

export const aHandlerIsGenericOrHasOverloads: Effect<State, Act>[] = [
  serial("added", later),
  concurrent(["added", "saved"], later, { limit: 1 }),
  latest("added", answer),
];

export const aHandlerMayNeverReturn: Effect<State, Act> = latest("added", () => {
  throw new Error("Not implemented");
});

export const aThunkWithATypeIsNoCreator: Effect<State, Action> = latest(
  "saved",
  async function* () {
    yield Object.assign(() => {}, { type: "thunk" });
  },
);

type Postgres = { kind: "postgres"; end(): void };
declare const open: () => Postgres;
declare const close: (db: Postgres) => void;
const Db = token("Db").of<{ kind: "postgres" | "sqlite" }>();

export function aDisposerTakesJustWhatTheFactoryGives(options: SingletonOptions<Postgres>) {
  singleton(Db, [], open, { dispose: close });
  singleton(Db, [], open, { dispose: flag && close });
  singleton(Db, [], open, options);
  asyncSingleton(Db, [], () => Promise.resolve(open()), { dispose: close });
  // @ts-expect-error: but no less
  singleton(Db, [], open, { dispose: (_: { kind: "sqlite" }) => {} });
}

export function aDisposerMayPassThroughAHelper<T>(
  once: <Arg>(fn: (arg: Arg) => void) => (arg: Arg) => void,
  List: Token<T[]>,
  clear: (list: T[]) => void,
) {
  singleton(Db, [], open, { dispose: once((db) => db.kind === "sqlite") });
  singleton(List, [], () => [], { dispose: clear });
  want<typeof singleton>((target, deps, factory, options) =>
    singleton(target, deps, factory, { dispose: (x) => options?.dispose && options.dispose(x) })
  );
}

export function aDisposerTakesAComputedType<T, F extends () => T>(
  Own: Token<T>,
  make: F,
  start: () => Promise<T>,
  stopMade: (made: ReturnType<F>) => void,
  stopStarted: (started: Awaited<T>) => void,
) {
  singleton(Own, [], make, { dispose: stopMade });
  asyncSingleton(Own, [], start, { dispose: stopStarted });
  want<Parameters<typeof singleton>[3]>({ dispose: close });
}

export function aUnionOfBindingFunctionsIsCalled() {
  for (const bind of Object.values({ singleton, transient })) bind(Db, [], open);
  for (const bind of [singleton, asyncSingleton, transient]) bind(Db, [], open);
  (flag ? singleton : asyncSingleton)(Db, [], open, { dispose: (db) => db.end() });
  want<typeof singleton>(transient);
  want<typeof transient>(singleton);
  singleton<typeof Db, [], typeof open>(Db, [], open, { dispose: (db) => db.end() });
}
