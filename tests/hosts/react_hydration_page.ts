// Hydrates a count inside a Suspense boundary whose code arrives only after a dispatch.

import { createStore } from "@sheaf/sheaf";
import {
  createElement as h,
  lazy,
  type ReactNode,
  StrictMode,
  Suspense,
  useEffect,
  useSyncExternalStore,
} from "react";
import { hydrateRoot } from "react-dom/client";
import { renderToString } from "react-dom/server";

type Content = () => ReactNode;

async function hydrate(serverSnapshot: "captured" | "getState") {
  const store = createStore({ state: 0, reducer: (count) => count + 1 });
  const first = store.getState();
  const getFirst = serverSnapshot === "captured" ? () => first : store.getState;
  const shellIsLive = Promise.withResolvers<void>();
  const countIsNew = Promise.withResolvers<void>();

  function Count() {
    const count = useSyncExternalStore(store.subscribe, store.getState, getFirst);
    useEffect(() => {
      if (count === 1) countIsNew.resolve();
    }, [count]);
    return h("output", null, count);
  }

  function Shell({ content }: { content: Content }) {
    useEffect(() => shellIsLive.resolve(), []);
    return h(Suspense, { fallback: "Loading" }, h(content));
  }

  const app = (content: Content) => h(StrictMode, null, h(Shell, { content }));
  document.body.innerHTML = renderToString(app(Count));
  const fromServer = document.querySelector("output");

  const code = Promise.withResolvers<{ default: Content }>();
  const errors: string[] = [];
  hydrateRoot(document.body, app(lazy(() => code.promise) as Content), {
    onRecoverableError: (error) => errors.push((error as Error).message.split(" because")[0]),
  });
  await shellIsLive.promise;
  store.dispatch({ type: "added" });
  code.resolve({ default: Count });
  await countIsNew.promise;

  const shown = document.querySelector("output");
  return { text: shown?.textContent, keptServerNode: shown === fromServer, errors };
}

Object.assign(globalThis, { scenario: hydrate });
