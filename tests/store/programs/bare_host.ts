// A debounce and a long burst, in a host that lacks what Jest with jsdom lacks.

import { createStore, latest } from "@sheaf/sheaf";

Object.assign(globalThis, { MessageChannel: undefined, DOMException: undefined });

let reason = "";
const store = createStore({
  state: 0,
  reducer: (count, { type }) => type === "found" ? count + 1 : count,
  effects: [latest("typed", async function* (_, { delay, signal }) {
    signal.onabort = () => reason = signal.reason.name;
    await delay(1);
    for (let i = 0; i <= 20_000; i++) yield { type: "found" };
  })],
});
store.dispatch({ type: "typed" });
store.dispatch({ type: "typed" });
await store.idle();
await store.dispose();
console.log(`${reason} ${store.getState()}`);
