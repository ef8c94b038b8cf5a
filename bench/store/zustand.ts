import { createStore } from "zustand/vanilla";
import { reducer, state, type Store } from "./work.ts";

export const hasEffects = false;

// A reducer returns the whole state, so `true` tells zustand to replace the state. By default,
// zustand would merge an object into a copy of the state.
export function create(): Store {
  const { getState, setState, subscribe } = createStore(() => state);
  return {
    dispatch: (action) => setState(reducer(getState(), action), true),
    getState,
    subscribe,
  };
}
