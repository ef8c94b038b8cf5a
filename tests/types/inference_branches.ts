// The examples in the comments of src/store/inference.ts, in the same order. Each stops compiling
// without the branch that it explains.

import { type Action, createStore, latest, type Store } from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";

type Act = { type: "added"; item: string } | { type: "saved" };

declare function want<T>(value: T): void;
declare function overloaded(state: number, action: Act): number;
declare function overloaded(state: string, action: { type: "ticked" }): string;

export function wantedAs() {
  want<Pick<Store<number | null, Act>, "getState" | keyof AsyncDisposable>>(
    createStore({ state: 0, reducer: (n) => n + 1 }),
  );
}

export function handled() {
  createStore({ state: 0, reducer: (n, _: Act) => n }) as Store<number, Action>;
  want<Store<number, Act>>(createStore({ state: 0, reducer: overloaded }));
}

export function stateType(storeOfText: Store<string, Action> | undefined) {
  createStore({ state: 0, reducer: (n) => n + 1 });
  want<Store<object, Act>>(createStore({ state: [], reducer: (all) => all.slice() }));
  want<Store<{ a: number }, Act>>(
    createStore({ state: { a: 1, b: 2 }, reducer: ({ a, b }) => ({ a: b, b: a }) }),
  );
  createStore({ state: {}, reducer: (all) => all }) as Store<{ cart: number }, Act>;
  want<Store<number, Act>>(createStore({ state: 0, reducer: overloaded }));
  storeOfText || createStore({ state: 0, reducer: (n: number) => n });
  want<Store<string | null, Act>>(createStore({ state: null, reducer: (_, a) => a.type }));
}

export function actionType() {
  createStore({ state: 0, reducer: (n, _: Act) => n }).dispatch({ type: "saved" });
  // deno-lint-ignore no-explicit-any
  want<Store<number, any>>(createStore({
    state: 0,
    reducer: (n, _: Act) => n,
    effects: [latest("added", ({ item }) => item.split("").map((letter) => letter))],
  }));
}

export function helpers() {
  want<typeof createStore>(testStore);
  want<Store<readonly string[], Act>>(
    createStore({ state: [], reducer: (all, { type }) => [...all, type] }),
  );
  want<Store<string | null, Act>>(createStore({ state: "", reducer: (s: string) => s }));
}

/** The example beside the return type of `createStore`. */
export function theLastPartOfTheResult() {
  want<Store<number, Act>>(createStore({
    state: 0,
    reducer: () => 2,
    effects: [latest("saved", (_, { state }) => state() === 1)],
  }));
}
