// Mounts a component with a store of its own under StrictMode, dispatches once, and unmounts it.

import { type Action, createStore, type Effect, type Store } from "@sheaf/sheaf";
import {
  act,
  createElement as h,
  StrictMode,
  useEffect,
  useState,
  useSyncExternalStore,
} from "react";
import { createRoot } from "react-dom/client";

let liveEffects = 0;

const answer: Effect<string, Action> = async function* ({ actions }) {
  liveEffects++;
  try {
    for await (const _ of actions("asked")) yield { type: "answered" };
  } finally {
    liveEffects--;
  }
};

const options = { state: "new", reducer: (_: string, { type }: Action) => type };

const HOOKS = {
  run: function useStoreThatRuns(): Store<string, Action> {
    const [store] = useState(() => createStore(options));
    useEffect(() => store.run(answer).cancel, [store]);
    return store;
  },
  dispose: function useStoreThatIsDisposed(): Store<string, Action> {
    const [store] = useState(() => createStore({ ...options, effects: [answer] }));
    useEffect(() => () => void store.dispose(), [store]);
    return store;
  },
};

/** Given a promise, `act` also waits for the promise callbacks that follow. */
const settle = (change: () => void) => act(() => Promise.resolve(change()));

async function visit(pattern: keyof typeof HOOKS) {
  const useOwnStore = HOOKS[pattern];
  const errors: string[] = [];

  function Question() {
    const store = useOwnStore();
    function onClick() {
      try {
        store.dispatch({ type: "asked" });
      } catch (error) {
        errors.push((error as Error).message);
      }
    }
    return h("button", { onClick }, useSyncExternalStore(store.subscribe, store.getState));
  }

  const root = createRoot(document.body);
  await settle(() => root.render(h(StrictMode, null, h(Question))));
  await settle(() => document.querySelector("button")!.click());
  const [text, liveWhileMounted] = [document.body.textContent, liveEffects];
  await settle(() => root.unmount());
  return { text, errors, liveWhileMounted, liveAfterwards: liveEffects };
}

Object.assign(globalThis, { scenario: visit, IS_REACT_ACT_ENVIRONMENT: true });
