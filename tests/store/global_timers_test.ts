import { createStore } from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import FakeTimers from "@sinonjs/fake-timers";

describe("a store with no timers of its own", () => {
  it("obeys fake timers installed after the import, and leaves none behind", async () => {
    const clock = FakeTimers.install({ toFake: ["setTimeout", "clearTimeout"] });
    try {
      const store = createStore({
        state: { count: 0 },
        reducer: ({ count }) => ({ count: count + 1 }),
        effects: [async function* ({ delay }) {
          while (true) {
            await delay(60_000);
            yield { type: "added" };
          }
        }],
      });
      await clock.tickAsync(179_999);
      await store.dispose();
      assertEquals([store.getState().count, clock.countTimers()], [2, 0]);
    } finally {
      clock.uninstall();
    }
  });
});
