// In a helper that is generic in the state, a new store is a plain `Store`, which can be spread,
// mapped and indexed as any object type can.

import { type Action, createStore, mount, type Mountable, type Store } from "@sheaf/sheaf";
import { type TestStore, testStore } from "@sheaf/sheaf/testing";
import { typeOf } from "./expect.ts";

type Reducer<S, A> = (state: S, action: A) => S;

export function aroundCreateStore<S, A extends Action>(state: S, reducer: Reducer<S, A>) {
  const made = createStore({ state, reducer });
  typeOf(made).is<Store<S, A>>();
  const frozen: Store<S, A> = { ...made, getState: () => state };
  const part: Partial<typeof made> = { getState: () => state };
  const keys: Record<keyof typeof made & string, 1> = {
    getState: 1,
    dispatch: 1,
    subscribe: 1,
    run: 1,
    idle: 1,
    dispose: 1,
  };
  const { dispose: _, ...rest } = made;
  const view: Omit<Store<S, A>, "dispose"> = rest;
  return [frozen, part, keys, view];
}

export function aroundMount<S>(root: Mountable, state: S, reducer: Reducer<S, Action>) {
  const made = mount(root, "key", { state, reducer });
  typeOf(made).is<Store<S, Action>>();
  const copy: typeof made = { ...made, getState: () => state };
  const part: Partial<typeof made> = { getState: () => state };
  const key: keyof Store<S, Action> = "run" as keyof typeof made;
  return [copy, part, key];
}

export function aroundTestStore<S extends object>(state: S, reducer: Reducer<S, Action>) {
  const made = testStore({ state, reducer });
  typeOf(made).is<TestStore<S, Action>>();
  const copy: typeof made = { ...made, getState: () => state };
  const part: Partial<typeof made> = { output: [] };
  const key: keyof TestStore<S, Action> = "advance" as keyof typeof made;
  return [copy, part, key];
}
