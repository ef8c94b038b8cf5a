import { createStore, defineModule, type Effect, singleton, type Store, token } from "@sheaf/sheaf";

export interface State {
  readonly query: string;
  readonly hits: readonly string[];
  readonly searching: boolean;
  readonly error?: string;
}

export type Action =
  | { type: "typed"; query: string }
  | { type: "found"; hits: string[] }
  | { type: "failed"; error: string };

function reducer(state: State, action: Action): State {
  switch (action.type) {
    // A cancelled search yields nothing, so the action that cancels it resets its state.
    case "typed":
      return { query: action.query, hits: state.hits, searching: true };
    case "found":
      return { ...state, hits: action.hits, searching: false };
    case "failed":
      return { ...state, hits: [], searching: false, error: action.error };
  }
}

export const Effects = token("Effects").setOf<Effect<State, Action>>();
export const AppStore = token("AppStore").of<Store<State, Action>>();

const state: State = { query: "", hits: [], searching: false };

export const store = defineModule("store", () => [
  singleton(AppStore, [Effects], (effects) => createStore({ state, reducer, effects })),
]);
