import { asyncSingleton, importFrom, intoSet, singleton, value } from "@sheaf/sheaf";
import { describeGraph } from "@sheaf/sheaf/graph";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { isPending } from "../support/async.ts";
import { A, All, B, C, D, disposables, fail, fresh, resolve, same } from "../support/graph.ts";
import { startProgram } from "../support/process.ts";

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

describe("printing a resolver", () => {
  it("gives one line with no value, for a child and a scope too", async () => {
    const { output } = await startProgram("tests/resolver/programs/print.ts").ended;
    assertEquals(output.trim().split("\n"), [
      "Resolver { bindings: 2, open: true }",
      "Resolver { bindings: 0, open: true }",
      "Resolver { bindings: 1, open: true }",
      "{}",
    ]);
  });
});
