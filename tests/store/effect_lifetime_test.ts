import {
  atStart,
  createResolver,
  type Effect,
  serial,
  singleton,
  type Store,
  token,
  value,
} from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { type Act, act, type Log, setUp } from "../support/store.ts";

type Logged = Effect<Log, Act>;

describe("an effect that a child resolver runs on the root", () => {
  async function heardBy(cancels: boolean) {
    const Root = token("Root").of<Store<Log, Act>>();
    const heard: unknown[] = [];
    const listen: Logged = serial("said", ({ n }) => void heard.push(n));
    await using root = setUp();
    await using app = createResolver([value(Root, root)]);
    const child = app.child([
      singleton(atStart(), [Root], (root) => root.run(listen), {
        dispose: cancels ? (task) => task.cancel() : undefined,
      }),
    ]);
    await child.start();
    root.dispatch(act("said", 1));
    await root.idle();
    await child.dispose();
    root.dispatch(act("said", 2));
    return heard;
  }

  it("ends with the child if the binding's disposer cancels it", async () => {
    assertEquals(await heardBy(true), [1]);
  });

  it("outlasts the child otherwise", async () => {
    assertEquals(await heardBy(false), [1, 2]);
  });
});
