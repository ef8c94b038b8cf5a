import { asyncSingleton, importFrom, singleton } from "@sheaf/sheaf";
import { describeGraph } from "@sheaf/sheaf/graph";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { isPending } from "../support/async.ts";
import { A, B, C, D, disposables, fail, fresh, resolve } from "../support/graph.ts";

type Keyed = Record<PropertyKey, unknown>;

describe("a singleton that is a Proxy", () => {
  type Wrap = (real: Keyed, log: string[]) => object;
  const remote = (log: string[]) => () => log.push("called");
  const cases: [string, Wrap, string[]][] = [
    ["throws on unknown keys", () => new Proxy({}, { get: () => fail() }), []],
    ["answers every key", (_, log) => new Proxy({}, { get: () => remote(log) }), []],
    [
      "is a function, and claims to have every key",
      (_, log) => new Proxy(fresh, { get: () => remote(log), has: () => true }),
      [],
    ],
    ["wraps a disposable", (real) => new Proxy(real, {}), ["real"]],
    ["forwards reads to one", (real) => new Proxy({}, { get: (_, key) => real[key] }), ["real"]],
    [
      "wraps one, and throws on unknown keys",
      (real) => new Proxy(real, { get: (_, key) => real[key] ?? fail() }),
      ["real"],
    ],
    [
      "wraps one, and answers every other key",
      (real, log) => new Proxy(real, { get: (_, key) => real[key] ?? remote(log) }),
      ["real"],
    ],
  ];
  for (const [name, wrap, expected] of cases) {
    it(`is ${expected.length ? "disposed" : "left alone"} if it ${name}`, async () => {
      for (const lifetime of [singleton, asyncSingleton] as (typeof singleton)[]) {
        const { log, make } = disposables();
        const proxy = wrap(make("real")(), log);
        const app = resolve(lifetime(A, [], () => proxy));
        await app.start();
        assert(app.get(A) === proxy);
        await app.dispose();
        assertEquals(log, expected);
      }
    });
  }
});

/** Wraps an object and all that is read from it, as Vue's `reactive` does. */
function reactive<T>(target: T): T {
  if (typeof target !== "object" || !Object.isExtensible(target) || target instanceof Promise) {
    return target;
  }
  return new Proxy(target!, { get: (...args) => reactive(Reflect.get(...args)) });
}

describe("a resolver behind a reactive Proxy", () => {
  it("serves every method, importFrom and describeGraph", async () => {
    const { log, make } = disposables();
    const bare = resolve(singleton(A, [], make("a")), asyncSingleton(B, [], () => "b"));
    {
      await using app = reactive(reactive(bare));
      await app.start();
      assert(app.get(A) === bare.get(A) && app.has(A));
      assertEquals(describeGraph(app), describeGraph(bare));
      assertEquals([
        await app.getAsync(B),
        app.child([]).get(B),
        app.scope([C], [])("c").get(C),
        resolve(importFrom(app, [B])).get(B),
      ], ["b", "b", "c", "b"]);
    }
    assertEquals(log, ["a"]);
  });

  it("does not wait for itself when it is its own singleton", async () => {
    const app = resolve(singleton(D, [], (): unknown => reactive(app)));
    app.get(D);
    assert(!await isPending(app.dispose()));
  });
});
