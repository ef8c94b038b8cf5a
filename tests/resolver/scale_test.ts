import {
  alias,
  asyncSingleton,
  type Bindings,
  defineModule,
  importFrom,
  intoMap,
  intoSet,
  lazy,
  optional,
  override,
  provider,
  qualified,
  ResolveError,
  singleton,
  type Token,
  transient,
  value,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  A,
  All,
  B,
  ByKey,
  fresh,
  graphError,
  list,
  range,
  resolve,
  tokens,
} from "../support/graph.ts";

const next = (below: unknown) => (below as number) + 1;

/** `T[0]` needs `T[1]`, and so on down to a value. */
function chain(
  T: Token<unknown>[],
  link: (own: Token<unknown>, below: Token<unknown>) => Bindings,
) {
  return T.map((own, i) => T[i + 1] ? link(own, T[i + 1]) : value(own, 1));
}

describe("a large graph", () => {
  it("holds 100,000 bindings, each also a contribution and an entry", async () => {
    const T = tokens(100_000);
    let disposed = 0;
    const one = defineModule("one", (i: number) => [
      singleton([T[i], intoSet(All), intoMap(ByKey, i)], i ? [T[i >> 1]] : [], fresh, {
        dispose: () => disposed++,
      }),
    ]);
    const app = resolve(range(T.length).map((i) => one(i)));
    assertEquals([app.get(All).size, app.get(ByKey).size], [100_000, 100_000]);
    await app.dispose();
    assertEquals(disposed, 100_000);
  });

  it("resolves a chain 1,000 deep, of any kind of link", async () => {
    const T = tokens(1000);
    const links: Parameters<typeof chain>[1][] = [
      (own, below) => [singleton(own, [below], next)],
      (own, below) => [transient(own, Array(12).fill(A).with(0, optional(below)), next)],
      (own, below) => [asyncSingleton(own, [below], next)],
      (own, below) => [singleton(own, [provider(below)], (get) => next(get()))],
    ];
    for (const link of links) {
      assertEquals(await resolve(value(A, 0), chain(T, link)).getAsync(T[0]), 1000);
    }
  });

  it("resolves a chain of the greatest depth allowed, through sets", async () => {
    const S = range(1024).map((i) => qualified(All, i));
    for (const lifetime of [singleton, transient] as (typeof transient)[]) {
      const app = resolve(
        S.map((set, i) =>
          lifetime(intoSet(set), [S[i + 1] ?? All, All, All, All], ([below = 0]) => next(below))
        ),
      );
      assertEquals([...await app.getAsync(S[0])], [1024]);
    }
  });

  it("gives a ResolveError for a chain that imports make too deep", async () => {
    let app = resolve(asyncSingleton(A, [], fresh));
    for (let i = 0; i < 100; i++) {
      const [from, to] = i % 2 ? [B, A] : [A, B];
      const T = [to, ...tokens(1000), from];
      app = resolve(importFrom(app, [from]), T.slice(1).map((below, j) => alias(T[j], below)));
    }
    await assertRejects(() => app.getAsync(A), ResolveError);
  });

  it("calls each of 200 modules that include each other once", () => {
    const T = tokens(200);
    let calls = 0;
    const modules: (() => Bindings)[] = [];
    for (const own of T) {
      const needed = modules.slice(-2);
      modules.push(defineModule("m", () => [needed.map((each) => each()), value(own, ++calls)]));
    }
    const app = resolve(modules.at(-1)!());
    assertEquals([calls, app.get(T[0]), app.get(T[199])], [200, 1, 200]);
    assertEquals(resolve(modules[0]()).get(T[0]), 201);
  });

  it("hands a place down a line of 50,000 replacements", () => {
    const T = tokens(50_000);
    const app = resolve(T.map((own, i) => value([own, i ? override(T[i - 1]) : intoSet(All)], i)));
    assertEquals([app.get(T[0]), ...app.get(All)], [49_999, 49_999]);
  });

  it("refuses a chain 50,000 deep as one problem, in either order", () => {
    const bindings = chain(tokens(50_000), (own, below) => [transient(own, [below], next)]);
    for (const order of [bindings, bindings.toReversed()]) {
      assertEquals(graphError(order).problems.map(({ kind }) => kind), ["too-deep"]);
    }
  });

  it("refuses a chain that a child makes too deep", () => {
    const [upper, lower] = [tokens(1000), tokens(1000)];
    const link = (own: Token<unknown>, below: Token<unknown>) => [transient(own, [below], next)];
    const error = graphError(
      [alias(override(upper[999]), lower[0]), chain(lower, link)],
      resolve(chain(upper, link)),
    );
    assertEquals(error.problems.map(({ kind, path }) => [kind, path.length]), [["too-deep", 2000]]);
  });

  it("reports a cycle of 50,000, and 20,000 missing tokens under one chain", () => {
    const T = tokens(50_000);
    const [cycle] = graphError(T.map((own, i) => alias(own, T[(i + 1) % T.length]))).problems;
    assertEquals([cycle.kind, cycle.path.length], ["cycle", 50_001]);
    const gaps = chain(
      T.slice(0, 20_001),
      (own, below) => [singleton(own, [lazy(below), qualified(own, 0)], list)],
    );
    assertEquals(graphError(gaps).problems.length, 20_000);
  });

  it("reports one token that 50,000 modules bind as one problem", () => {
    const modules = range(50_000).map((i) => defineModule(`m${i}`, () => [value(A, i)])());
    const [{ message }, ...others] = graphError(modules).problems;
    assertEquals([message.split(" and ").length, others], [50_000, []]);
  });

  it("disposes a deferred chain 50,000 deep in order", async () => {
    const T = tokens(50_000);
    const log: unknown[] = [];
    const app = resolve(
      chain(T, (own, below) => [singleton(own, [lazy(below)], () => own, {
        dispose: (x) => log.push(x),
      })]),
    );
    for (const each of T) app.get(each);
    await app.dispose();
    assert(log.length === T.length - 1 && log.every((each, i) => each === T[i]));
  });

  it("gives a ResolveError when providers are called too deep", async () => {
    const T = tokens(50_000);
    const sync = resolve(
      chain(T, (own, below) => [singleton(own, [provider(below)], (get) => next(get()))]),
    );
    assertThrows(() => sync.get(T[0]), ResolveError);
    await sync.dispose();
  });

  it("checks, starts and disposes a ladder of 400 diamonds, which has 2^400 paths", async () => {
    for (const side of [transient, singleton, asyncSingleton] as (typeof transient)[]) {
      const T = tokens(401);
      let runs = 0;
      let disposed = 0;
      const app = resolve(chain(T, (own, below) => {
        const [left, right] = [qualified(own, "left"), qualified(own, "right")];
        return [
          asyncSingleton(own, [left, right], () => ++runs, { dispose: () => disposed++ }),
          side(left, [below], () => ++runs),
          side(right, [below], () => ++runs),
        ];
      }));
      await app.start();
      await app.dispose();
      assertEquals([runs, disposed], [1200, 400]);
    }
  });
});
