import { concurrent, type Effect, type EffectContext, serial } from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { AsyncLocalStorage } from "node:async_hooks";
import { fail } from "../support/graph.ts";
import { type Act, act, type Log, setUp, timed } from "../support/store.ts";

const storage = new AsyncLocalStorage<string>();
const USERS = [..."abcdef"];

function saveAsEachUser(store: { dispatch(action: Act): unknown }) {
  for (const [n, user] of USERS.entries()) storage.run(user, () => store.dispatch(act("save", n)));
}

describe("the async context of a queued handler", () => {
  type Handler = (action: Act, context: EffectContext<Log, Act>) => void;
  const policies: Record<string, (handler: Handler) => Effect<Log, Act>> = {
    "serial": (handler) => serial("save", handler),
    "serial with keys": (handler) => serial("save", handler, { by: ({ n }) => n! % 2 }),
    "concurrent with a limit": (handler) => concurrent("save", handler, { limit: 2 }),
  };
  for (const [name, policy] of Object.entries(policies)) {
    it(`is that of its dispatch under ${name}, also after a wait and in a fork`, async () => {
      const seen = USERS.map(() => "");
      await using store = timed(policy(async ({ n }, { delay, fork }) => {
        const note = () => seen[n!] += storage.getStore();
        note();
        await delay(10);
        note();
        fork(async function* () {
          yield act("noted", note().length);
        });
      }));
      saveAsEachUser(store);
      await store.advance(60);
      assertEquals(seen, USERS.map((user) => user.repeat(3)));
    });
  }

  it("is empty if its dispatch had none", async () => {
    const seen: unknown[] = [];
    await using store = setUp([serial("save", () => seen.push(storage.getStore()))]);
    storage.run("a", () => store.dispatch(act("save")));
    store.dispatch(act("save"));
    await store.idle();
    assertEquals(seen, ["a", undefined]);
  });

  it("reaches the handlers of what it yields, and onError", async () => {
    const mailed: unknown[] = [];
    const failed: unknown[] = [];
    await using store = setUp([
      serial("save", async function* () {
        yield act("saved");
        fail();
      }),
      serial("saved", (_, { delay }) => (mailed.push(storage.getStore()), delay(0))),
    ], { onError: () => failed.push(storage.getStore()) });
    saveAsEachUser(store);
    await store.idle();
    assertEquals([mailed, failed], [USERS, USERS]);
  });

  it("is that of the outer dispatch, if its action was dispatched during a delivery", async () => {
    const queued: unknown[] = [];
    const direct: unknown[] = [];
    await using store = setUp([
      serial("audit", () => queued.push(storage.getStore())),
      concurrent("audit", () => direct.push(storage.getStore())),
    ]);
    store.subscribe((log) => {
      if (log.at(-1) !== "audit") storage.run("subscriber", () => store.dispatch(act("audit")));
    });
    saveAsEachUser(store);
    await store.idle();
    assertEquals([queued, direct], [USERS, USERS]);
  });
});
