import { asyncSingleton, type Bindings, scope, singleton, value } from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, turn } from "../support/async.ts";
import { A, B, C, disposables, fresh, resolve, same } from "../support/graph.ts";

/** Binds `A` to whatever a new scope with `bindings` gives for `B`. */
const fromScope = (bindings: Bindings, options = {}) =>
  singleton(A, [scope([], bindings)], (open) => open().get(B), options);

describe("an object that a factory takes from a scope", () => {
  it("is disposed once, by the scope", async () => {
    const { log, make } = disposables();
    const app = resolve(fromScope([singleton(B, [], make("conn"))]));
    app.get(A);
    await app.dispose();
    assertEquals(log, ["conn"]);
  });

  it("keeps the scope's dispose option, however the parent passes it on", async () => {
    const log: string[] = [];
    const inner = [singleton(B, [], fresh, { dispose: () => log.push("scope") })];
    for (const options of [{}, { dispose: () => log.push("parent") }]) {
      const app = resolve(
        fromScope(inner, options),
        singleton(C, [A], same, { dispose: () => log.push("consumer") }),
      );
      app.get(C);
      await app.dispose();
    }
    assertEquals(log, ["scope", "scope"]);
  });

  it("is never disposed if it is a value there, or has dispose: false", async () => {
    const { log, make } = disposables();
    const kinds = [value(B, make("value")()), singleton(B, [], make("kept"), { dispose: false })];
    for (const binding of kinds) {
      const app = resolve(fromScope([binding]));
      app.get(A);
      await app.dispose();
    }
    assertEquals(log, []);
  });

  it("follows that rule from a child, from a nested scope, and after an await", async () => {
    const { log, make } = disposables();
    for (const binding of [singleton(B, [], make("built")), value(B, make("value")())]) {
      const app = resolve(asyncSingleton(A, [scope([], [])], async (open) => {
        await turn();
        return open().child([]).child([binding]).get(B);
      }));
      await app.start();
      await app.dispose();
    }
    assertEquals(log, ["built"]);
  });

  it("is disposed once if the scope was open, and had built it, before the factory ran", async () => {
    const { log, make } = disposables();
    const app = resolve(singleton(A, [], (): unknown => child.get(B)));
    const child = app.child([singleton(B, [], make("conn"))]);
    child.get(B);
    app.get(A);
    await app.dispose();
    assertEquals(log, ["conn"]);
  });

  it("is disposed by the parent if it is only the scope's input, or had no rule there", async () => {
    const { log, make } = disposables();
    const app = resolve(
      singleton(C, [scope([B], [])], (open) => open(make("input")()).get(B)),
      fromScope([singleton(B, [], fresh)], { dispose: () => log.push("no rule") }),
    );
    app.get(A);
    app.get(C);
    await app.dispose();
    assertEquals(log, ["input", "no rule"]);
  });
});

describe("an object that a pool hands out again and again", () => {
  function pool() {
    const log: string[] = [];
    const conn = {};
    const take = (name: string, target = B) =>
      singleton(target, [], () => conn, { dispose: () => log.push(name) });
    return { log, conn, take };
  }

  it("is given back by each scope, and then by their parent", async () => {
    const { log, take } = pool();
    const app = resolve(take("parent", A as never));
    const open = app.scope([], [take("scope")]);
    for (let i = 0; i < 2; i++) {
      await using request = open();
      request.get(B);
    }
    app.get(A);
    await app.dispose();
    assertEquals(log, ["scope", "scope", "parent"]);
  });

  it("is given back by a parent that gets it while the scope is still being disposed", async () => {
    const { log, take } = pool();
    const slow = gate();
    const app = resolve(take("parent", A as never));
    const child = app.child([
      singleton(C, [], fresh, { dispose: () => slow.promise }),
      take("scope"),
    ]);
    child.get(C);
    child.get(B);
    const disposal = child.dispose();
    await turn();
    app.get(A);
    slow.resolve();
    await disposal;
    await app.dispose();
    assertEquals(log, ["scope", "parent"]);
  });

  it("is given back by the parent after it was a value in a child that is disposed or dropped", async () => {
    const { log, conn, take } = pool();
    const app = resolve(
      take("parent", A as never),
      singleton(C, [scope([], [value(B, conn)])], (open) => open().dispose()),
    );
    app.child([value(B, conn)]).get(B);
    app.child([singleton(B, [], () => conn, { dispose: false })]).get(B);
    await app.get(C);
    app.get(A);
    await app.dispose();
    assertEquals(log, ["parent"]);
  });
});
