// A loop over the reducers, which copies the state when one of them changes its slice.

import { type Action, reducers, type State, type Store } from "./work.ts";

export function create(): Store {
  const slices = Object.entries(reducers);
  let state: State = Object.fromEntries(slices.map(([key]) => [key, 0]));
  let subscriber: () => void;

  function dispatch(action: Action): void {
    for (const [key, reducer] of slices) {
      const before = state[key];
      const after = reducer(before, action);
      if (after === before) continue;
      const next = { ...state };
      next[key] = after;
      state = next;
    }
    subscriber();
  }

  return { dispatch, getState: () => state, subscribe: (listener) => subscriber = listener };
}
