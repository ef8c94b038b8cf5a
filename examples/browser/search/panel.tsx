import type { Store } from "@sheaf/sheaf";
import { type ReactNode, useSyncExternalStore } from "react";
import type { SearchAction, SearchState } from "./state.ts";

export function SearchPanel({ store }: { store: Store<SearchState, SearchAction> }): ReactNode {
  const state = useSyncExternalStore(store.subscribe, store.getState);
  return (
    <search>
      <input
        type="search"
        aria-label="Crop"
        placeholder="Try wheat"
        autoFocus
        value={state.query}
        onChange={(event) => store.dispatch({ type: "search/typed", query: event.target.value })}
      />
      <p role="status">{describe(state)}</p>
      {state.error && <p role="alert">{state.error}</p>}
      <ul className="tags">{state.hits.map((name) => <li key={name}>{name}</li>)}</ul>
    </search>
  );
}

function describe({ query, hits, searching, error }: SearchState): string {
  if (searching) return "Searching…";
  if (error) return "";
  if (!query) return "Type any part of a name.";
  return hits.length === 1 ? "1 crop matches." : `${hits.length} crops match.`;
}
