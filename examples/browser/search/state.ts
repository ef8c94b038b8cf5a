export interface SearchState {
  readonly query: string;
  readonly hits: readonly string[];
  readonly searching: boolean;
  readonly error?: string;
}

// A slice's reducer sees every feature's actions, so each type starts with its feature's name.
export type SearchAction =
  | { type: "search/typed"; query: string }
  | { type: "search/found"; hits: readonly string[] }
  | { type: "search/failed"; error: string };

export const state: SearchState = { query: "", hits: [], searching: false };

/** Returns `undefined` for another feature's action, which leaves the state unchanged. */
export function reducer(state: SearchState, action: SearchAction): SearchState | undefined {
  switch (action.type) {
    // A cancelled search yields no action, so this action must clear the previous error itself.
    case "search/typed":
      return { query: action.query, hits: state.hits, searching: true };
    case "search/found":
      return { ...state, hits: action.hits, searching: false };
    case "search/failed":
      return { ...state, hits: [], searching: false, error: action.error };
  }
}
