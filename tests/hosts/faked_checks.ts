// What must hold where the global `clock` has faked every timer.

import { concurrent, createStore } from "@sheaf/sheaf";
import { expect } from "./checks.ts";

declare const clock: { tick(ms: number): void };

export { advanceRunsEveryDueDelay } from "./checks.ts";

export const delayFollowsTheFakeClock = {
  async test() {
    const store = createStore({
      state: 0,
      reducer: (n) => n + 1,
      effects: [async function* ({ delay }) {
        await delay(3_600_000);
        yield { type: "hourPassed" };
      }],
    });
    clock.tick(3_600_000);
    await store.idle();
    expect(store.getState(), 1);
    await store.dispose();
  },
};

export const pacingGoesOn = {
  async test() {
    const store = createStore({
      state: 0,
      reducer: (n: number) => n + 1,
      effects: [concurrent("ping", async function* (_, { state }) {
        if (state() < 50_000) yield { type: "ping" };
      })],
    });
    store.dispatch({ type: "ping" });
    await store.idle();
    expect(store.getState(), 50_000);
    await store.dispose();
  },
};
