import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { concurrent, type Trigger } from "@sheaf/sheaf";
import { type Act, act, setUp } from "../support/store.ts";

const TRIGGERS: Record<string, Trigger<Act>> = {
  "the action's type": "a",
  "a predicate": ({ type }) => type === "a",
};

const OTHERS: Record<string, Trigger<Act>> = { ...TRIGGERS, "another type": "b" };

describe("an effect gets its actions", () => {
  for (const [own, trigger] of Object.entries(TRIGGERS)) {
    for (const [other, otherTrigger] of Object.entries(OTHERS)) {
      it(`by ${own}, before and after an effect that waits by ${other} is cancelled`, async () => {
        await using store = setUp();
        const heard: unknown[] = [];
        const listen = (to: Trigger<Act>, log: unknown[]) =>
          store.run(concurrent(to, ({ n }: Act) => void log.push(n)));

        listen(otherTrigger, []).cancel();
        store.dispatch(act("a", 0));
        const rival = listen(otherTrigger, []);
        listen(trigger, heard);
        store.dispatch(act("a", 1));
        rival.cancel();
        store.dispatch(act("a", 2));
        await store.idle();
        assertEquals(heard, [1, 2]);
      });
    }
  }
});
