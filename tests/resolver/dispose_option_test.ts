import { asyncSingleton, importFrom, intoSet, singleton, value } from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { A, All, B, fresh, resolve, same } from "../support/graph.ts";

describe("a dispose option for an object that another binding has produced", () => {
  function setUp() {
    const log: string[] = [];
    const again = (name: string) =>
      singleton(intoSet(All), [A], same, { dispose: () => log.push(name) });
    return { log, again };
  }

  it("is called once if the object had no disposer", async () => {
    const { log, again } = setUp();
    const app = resolve(
      singleton(A, [], fresh),
      asyncSingleton(B, [A], same, { dispose: () => log.push("listening") }),
      again("again"),
    );
    await app.start();
    app.get(All);
    await app.dispose();
    assertEquals(log, ["listening"]);
  });

  it("is called in each resolver that has one, whichever is built first", async () => {
    for (const isRootFirst of [true, false]) {
      const { log, again } = setUp();
      const app = resolve(
        singleton(A, [], fresh),
        singleton(B, [A], same, { dispose: () => log.push("root") }),
      );
      if (isRootFirst) app.get(B);
      const open = app.scope([], [again("scope")]);
      const importer = resolve(importFrom(app, [A]), again("importer"));
      for (const each of [open(), open(), importer]) each.get(All);
      app.get(B);
      await importer.dispose();
      await app.dispose();
      assertEquals(log, ["importer", "scope", "scope", "root"]);
    }
  });

  it("is not called for a value, an input, or an object that had a rule", async () => {
    const { log, again } = setUp();
    const dispose = () => log.push("own");
    const apps = [
      resolve(value(A, {})),
      resolve().scope([A], [])({}),
      resolve(singleton(A, [], fresh, { dispose: false })),
      resolve(singleton(A, [], fresh, { dispose })),
      resolve(singleton(A, [], () => ({ [Symbol.dispose]: dispose }))),
    ];
    for (const app of apps) {
      app.child([again("again")]).get(All);
      await app.dispose();
    }
    assertEquals(log, ["own", "own"]);
  });
});
