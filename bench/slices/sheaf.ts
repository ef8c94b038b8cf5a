import { createStore, mount } from "../../mod.ts";
import { type Action, reducers, type State, type Store } from "./work.ts";

export function create(): Store {
  const root = createStore<State, Action>({ state: {}, reducer: (state) => state });
  for (const [key, reducer] of Object.entries(reducers)) mount(root, key, { state: 0, reducer });
  return root;
}
