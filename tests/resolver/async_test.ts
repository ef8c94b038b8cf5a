import {
  alias,
  asyncProvider,
  asyncSingleton,
  intoSet,
  override,
  ResolveError,
  singleton,
  transient,
  value,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending, turn } from "../support/async.ts";
import { A, All, B, C, disposables, fail, fresh, list, resolve, same } from "../support/graph.ts";

describe("async singletons", () => {
  it("give consumers the finished value, and make get work after start", async () => {
    const app = resolve(
      asyncSingleton([A, intoSet(All)], [], () => Promise.resolve(1)),
      transient(B, [A, All], list),
    );
    assertEquals(assertThrows(() => app.get(B), ResolveError, "getAsync").path, ["B", "A"]);
    assertEquals(await app.start(), undefined);
    assertEquals(app.get(B), [1, new Set([1])]);
  });

  it("are started by getAsync only if needed", async () => {
    const started: string[] = [];
    const start = (name: string) => () => started.push(name);
    const app = resolve(
      asyncSingleton(A, [], start("a")),
      asyncSingleton(B, [], start("b")),
      singleton(C, [A, asyncProvider(B)], (_, b) => b),
    );
    const b = await app.getAsync(C) as () => Promise<unknown>;
    assertEquals(started, ["a"]);
    assertEquals([await b(), started], [2, ["a", "b"]]);
  });

  it("start together when independent, and share one run among callers", async () => {
    const { promise, resolve: finish } = gate<string>();
    let runs = 0;
    const connect = () => (runs++, promise);
    const app = resolve(
      asyncSingleton(A, [], connect),
      asyncSingleton(B, [], connect),
      asyncSingleton(C, [A, B], list),
    );
    const results = Promise.all([
      app.getAsync(C),
      app.getAsync(A),
      app.child([]).getAsync(B),
      app.start(),
    ]);
    await turn();
    assertEquals(runs, 2);
    finish("ok");
    assertEquals([await results, runs], [[["ok", "ok"], "ok", "ok", undefined], 2]);
  });

  it("leave promises and thenables of other bindings untouched", async () => {
    const thenable = { then: fail };
    const promise = new Promise(() => {});
    const app = resolve(
      value(A, thenable),
      singleton(B, [], () => promise),
      asyncSingleton(C, [A, B], list),
    );
    const [a, b] = await app.getAsync(C) as unknown[];
    assertEquals([a === thenable, b === promise], [true, true]);
  });

  it("fail with each caller's own path and the cause, and are tried again", async () => {
    const cause = new Error("Refused");
    let tries = 0;
    const app = resolve(
      asyncSingleton(A, [], () => tries++ ? "ok" : Promise.reject(cause)),
      asyncSingleton(B, [A], same),
      alias(C, A),
    );
    const errors = await Promise.all(
      [B, C].map((dep) => assertRejects(() => app.getAsync(dep), ResolveError)),
    );
    assertEquals(errors.map(({ path, cause }) => [path, cause]), [[["B", "A"], cause], [
      ["C", "A"],
      cause,
    ]]);
    assertEquals(await app.getAsync(B), "ok");
  });

  it("make a failed start wait for the others, which are still disposed", async () => {
    const { log, make } = disposables();
    const slow = gate();
    const app = resolve(
      asyncSingleton(A, [], fail),
      asyncSingleton(B, [], () => slow.promise.then(make("b"))),
    );
    const starting = app.start();
    assert(await isPending(starting));
    slow.resolve();
    await assertRejects(() => starting, ResolveError, "Boom");
    await app.dispose();
    assertEquals(log, ["b"]);
  });

  it("are started by a child if it can reach them, and not if it replaced them", async () => {
    const app = resolve(asyncSingleton(A, [], () => 1), asyncSingleton(B, [], fail));
    const inner = app.child([value(override(B), 2), asyncSingleton(C, [B], same)]);
    await inner.start();
    assertEquals([inner.get(A), inner.get(C)], [1, 2]);
  });

  it("start once in each scope", async () => {
    const open = resolve().scope([A], [asyncSingleton(B, [A], same)]);
    assertEquals(await Promise.all([open(1).getAsync(B), open(2).getAsync(B)]), [1, 2]);
  });

  it("refuse to ask for themselves before their first await", async () => {
    const direct = resolve(asyncSingleton(A, [asyncProvider(A)], (get) => get()));
    await assertRejects(() => direct.getAsync(A), ResolveError, "asks for itself");
    // B is already in flight, waiting for A, when A's factory asks for it.
    const indirect = resolve(
      asyncSingleton(B, [A], same),
      asyncSingleton(A, [C, asyncProvider(B)], (_, get) => get()),
      asyncSingleton(C, [], fresh),
    );
    await assertRejects(() => indirect.start(), ResolveError, "asks for itself");
  });

  it("may use themselves in the background after their first await", async () => {
    const app = resolve(asyncSingleton(A, [asyncProvider(A)], async (get) => {
      await turn();
      return { self: get() };
    }));
    const a = await app.getAsync(A) as { self: Promise<unknown> };
    assertStrictEquals(await a.self, a);
  });
});
