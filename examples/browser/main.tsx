// Search as you type, with effects that modules contribute.

import { createResolver, select } from "@sheaf/sheaf";
import { type ReactNode, StrictMode, useSyncExternalStore } from "react";
import { createRoot } from "react-dom/client";
import { search } from "./search.ts";
import { AppStore, store } from "./store.ts";
import { title } from "./title.ts";

const app = createResolver([store(), search("/search"), title()]).get(AppStore);
// Selected once, outside render. `Hits` then renders only when the hits change.
const hits = select(app, (state) => state.hits);

function Field(): ReactNode {
  const { query, searching, error } = useSyncExternalStore(app.subscribe, app.getState);
  return (
    <search>
      <input
        type="search"
        aria-label="Crop"
        placeholder="Try wheat"
        autoFocus
        value={query}
        onChange={(event) => app.dispatch({ type: "typed", query: event.target.value })}
      />
      <p role="status">{searching && "Searching…"}</p>
      {error && <p role="alert">{error}</p>}
    </search>
  );
}

function Hits(): ReactNode {
  const names = useSyncExternalStore(hits.subscribe, hits.getState);
  return <ul>{names.map((name) => <li key={name}>{name}</li>)}</ul>;
}

createRoot(document.querySelector("main")!).render(
  <StrictMode>
    <h1>Crops</h1>
    <Field />
    <Hits />
  </StrictMode>,
);
