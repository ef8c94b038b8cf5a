// A list of rows that each select their text, and one more row that stays, under an error boundary.

import { createStore, select } from "@sheaf/sheaf";
import {
  Component,
  createElement as h,
  type ReactNode,
  useMemo,
  useSyncExternalStore,
} from "react";
import { createRoot } from "react-dom/client";

type Rows = Record<string, { text: string }>;

const store = createStore({
  state: { a: { text: "rye" }, b: { text: "oats" }, c: { text: "wheat" } } as Rows,
  reducer: (rows, { id }: { type: "removed"; id: string }) =>
    Object.fromEntries(Object.entries(rows).filter(([key]) => key !== id)),
  onError: (error) => document.title += `Reported: ${error}`,
});

function Row({ id }: { id: string }) {
  const text = useMemo(() => select(store, (rows) => rows[id].text), [id]);
  const onClick = () => store.dispatch({ type: "removed", id });
  return h("button", { onClick }, useSyncExternalStore(text.subscribe, text.getState));
}

function List() {
  const rows = useSyncExternalStore(store.subscribe, store.getState);
  return h("nav", null, Object.keys(rows).map((id) => h(Row, { key: id, id })));
}

class Boundary extends Component<{ children?: ReactNode }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  override render() {
    return h("aside", null, this.state.hasFailed ? "Gone" : this.props.children);
  }
}

createRoot(document.body).render([
  h(List, { key: 1 }),
  h(Boundary, { key: 2 }, h(Row, { id: "c" })),
]);
