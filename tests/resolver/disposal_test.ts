import {
  asyncProvider,
  asyncSingleton,
  importFrom,
  intoMap,
  intoSet,
  lazy,
  provider,
  providerMap,
  ResolveError,
  type Resolver,
  singleton,
  token,
  transient,
  value,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending, survivors, turn } from "../support/async.ts";
import {
  A,
  All,
  B,
  ByKey,
  C,
  D,
  disposables,
  fail,
  fresh,
  range,
  resolve,
  same,
} from "../support/graph.ts";

describe("disposal", () => {
  it("keeps a disposed instance from a transient that was built with it before", async () => {
    const app = resolve(
      singleton(A, [], fresh, { dispose() {} }),
      transient(B, [A], same),
      singleton(C, [], () => ({ get: () => {} }), { dispose: ({ get }) => get() }),
    );
    Object.assign(app.get(C)!, { get: app.get(provider(B)) });
    assertStrictEquals(app.get(B), app.get(B));
    const { errors } = await assertRejects(() => app.dispose(), AggregateError);
    assertEquals(errors.map(({ path }) => path), [["B", "A"]]);
  });

  it("keeps a disposed instance from a set that was built with it before", async () => {
    const app = resolve(
      singleton([A, intoSet(All)], [], fresh, { dispose() {} }),
      singleton(C, [], () => ({ get: () => {} }), { dispose: ({ get }) => get() }),
    );
    Object.assign(app.get(C)!, { get: app.get(provider(All)) });
    assertEquals(app.get(All), app.get(All));
    const { errors } = await assertRejects(() => app.dispose(), AggregateError);
    assertEquals(errors.map(({ path }) => path), [["All", "A"]]);
  });

  it("uses the option, else Symbol.asyncDispose, else Symbol.dispose", async () => {
    const log: string[] = [];
    const sync = (name: string) => ({ [Symbol.dispose]: () => log.push(`${name} sync`) });
    const both = (name: string) => ({
      ...sync(name),
      [Symbol.asyncDispose]: () => turn().then(() => log.push(`${name} async`)),
    });
    {
      await using app = resolve(
        singleton(A, [], () => both("a"), { dispose: () => log.push("a option") }),
        singleton(B, [], () => both("b")),
        singleton(C, [], () => sync("c")),
        singleton(D, [], () => both("d"), { dispose: false }),
      );
      for (const dep of [A, B, C, D]) app.get(dep);
    }
    assertEquals(log, ["c sync", "b async", "a option"]);
  });

  it("leaves values, inputs, transients and what was never built", async () => {
    const { log, make } = disposables();
    const scope = resolve().scope([A], [
      value(B, make("b")()),
      transient(C, [], make("c")),
      singleton(D, [], make("d")),
    ])(make("a")());
    for (const dep of [A, B, C]) scope.get(dep);
    await scope.dispose();
    assertEquals(log, []);
  });

  it("takes open children first, the latest first", async () => {
    const { log, make } = disposables();
    const app = resolve(singleton(A, [], make("app")));
    const first = app.child([singleton(B, [], make("first"))]);
    const second = app.child([]).child([singleton(B, [], make("second"))]);
    second.get(B);
    first.get(B);
    app.get(A);
    await app.dispose();
    assertEquals(log, ["second", "first", "app"]);
  });

  it("takes consumers first, through deferred dependencies and transients", async () => {
    const { log, make } = disposables();
    const app = resolve(
      singleton(A, [lazy(B)], make("a")),
      transient(B, [providerMap(ByKey)], same),
      singleton([C, intoMap(ByKey, 1)], [], make("c")),
    );
    app.get(A);
    app.get(C);
    await app.dispose();
    assertEquals(log, ["a", "c"]);
  });

  it("takes the latest built first within a cycle", async () => {
    for (const order of [[A, B], [B, A]]) {
      const { log, make } = disposables();
      const app = resolve(
        singleton(A, [provider(B)], make("A")),
        singleton(B, [provider(A)], make("B")),
      );
      for (const dep of order) app.get(dep);
      await app.dispose();
      assertEquals(log, order.map(({ name }) => name).reverse());
    }
  });

  it("keeps an instance reachable through providers until its turn, and builds no more", async () => {
    const seen: unknown[] = [];
    const attempt = (get: () => unknown) => {
      try {
        seen.push(get());
      } catch (error) {
        seen.push((error as Error).name);
      }
    };
    const app: Resolver = resolve(
      singleton(A, [provider(B), provider(C)], (b, c) => [b, c], {
        dispose: (gets) => gets.forEach(attempt),
      }),
      singleton(B, [], () => "b", { dispose: () => attempt(getA) }),
      singleton(C, [], () => "c"),
    );
    const [getA, getB] = [app.get(provider(A)), app.get(provider(B))];
    getA();
    getB();
    await app.dispose();
    assertEquals(seen, ["b", "ResolveError", "ResolveError"]);
  });

  it("does not own again what is already owned or held, however the factory got it", async () => {
    const { log, make } = disposables();
    const [held, input] = [make("held")(), make("input")()];
    const other = resolve(singleton(D, [], make("other")));
    const app = resolve(
      singleton(A, [], make("a")),
      value(B, held),
      singleton(C, [], make("never"), { dispose: false }),
      importFrom(other, [D]),
    );
    const Input = token("Input").of<unknown>();
    const grab = [() => app.get(A), () => held, () => app.get(C), () => other.get(D), () => input];
    const again = () => grab.map((get) => singleton(intoSet(All), [], get));
    const own = make("own")();
    const scope = app.scope([Input], [
      again(),
      again(),
      range(2).map(() => singleton(intoSet(All), [], () => own)),
    ])(input);
    scope.get(All);
    await scope.dispose();
    assertEquals(log, ["own"]);
    await app.dispose();
    assertEquals(log, ["own", "a"]);
  });

  it("disposes equal primitives separately", async () => {
    const closed: number[] = [];
    const app = resolve(
      value(A, 3),
      range(2).map(() =>
        singleton(intoSet(All), [], () => 3, { dispose: (fd) => closed.push(fd) })
      ),
    );
    app.get(All);
    await app.dispose();
    assertEquals(closed, [3, 3]);
  });

  it("does not wait for itself when a singleton is the resolver", async () => {
    const app: Resolver = resolve(singleton(A, [], () => app));
    app.get(A);
    assert(!await isPending(app.dispose()));
  });

  it("waits for starts in flight, and disposes them", async () => {
    const { log, make } = disposables();
    const slow = gate();
    const app = resolve();
    const inner = app.child([
      asyncSingleton(A, [], () => slow.promise.then(make("a"))),
      asyncSingleton(B, [A], make("b")),
    ]);
    const request = assertRejects(() => inner.getAsync(B), ResolveError, "disposed");
    const disposal = app.dispose();
    assert(await isPending(disposal));
    slow.resolve();
    await Promise.all([disposal, request]);
    assertEquals(log, ["b", "a"]);
  });

  it("disposes the result of a factory that began it", async () => {
    const { log, make } = disposables();
    const app = resolve();
    app.child([singleton(A, [], () => (app.dispose(), make("a")()))]).get(A);
    await app.dispose();
    assertEquals(log, ["a"]);
  });

  it("runs every disposer, gives one AggregateError, and shares it with a second call", async () => {
    const { log, make } = disposables();
    const app = resolve(
      singleton(A, [], make("a")),
      singleton(B, [A], fresh, { dispose: () => Promise.reject("b") }),
    );
    app.child([singleton(C, [B], fresh, { dispose: () => fail("c") })]).get(C);
    const error = await assertRejects(() => app.dispose(), AggregateError, "C, B failed");
    assertEquals([error.errors, log], [["c", "b"], ["a"]]);
    assertStrictEquals(await assertRejects(() => app.dispose()), error);
  });

  it("makes every use a ResolveError, in children too, from the moment it begins", async () => {
    const app = resolve(singleton(A, [], fresh, { dispose: fresh }), value(B, 1));
    const [inner, open, getB, awaitB] = [
      app.child([]),
      app.scope([], []),
      app.get(provider(B)),
      app.get(asyncProvider(B)),
    ];
    inner.get(A);
    app.get(A);
    const disposal = app.dispose();
    for (
      const use of [
        () => app.get(A),
        () => inner.get(A),
        () => app.child([]),
        () => app.scope([], []),
        open,
      ]
    ) {
      assertThrows(use, ResolveError, "disposed");
    }
    await disposal;
    assertThrows(getB, ResolveError, "disposed");
    for (const use of [() => app.start(), () => app.getAsync(B), awaitB]) {
      await assertRejects(use, ResolveError, "disposed");
    }
  });
});

describe("a parent", () => {
  const bindings = [
    singleton(A, [], fresh),
    singleton(B, [], fresh, { dispose: fresh }),
    asyncSingleton(C, [], fresh),
  ];

  /** Bun scans its stack conservatively, so a few of 100 may outlive a collection. */
  async function kept(use: (child: Resolver) => unknown) {
    const app = resolve();
    const open = app.scope([], bindings);
    const refs = await Promise.all(
      range(100).map(async (i) => {
        const child = i % 2 ? open() : app.child(bindings);
        await use(child);
        return new WeakRef(child);
      }),
    );
    const count = await survivors(refs);
    await app.dispose();
    return count;
  }

  it("holds a child that has something to dispose", async () => {
    assertEquals(await kept((child) => child.get(B)), 100);
  });

  it("lets a disposed child be collected", async () => {
    assert(await kept((child) => (child.get(B), child.dispose())) < 5);
  });

  it("lets a dropped child be collected if it has nothing to dispose", async () => {
    assert(await kept((child) => (child.get(A), child.getAsync(C))) < 5);
  });

  it("lets a child go once its own child is disposed", async () => {
    assert(
      await kept((child) => {
        const inner = child.child([singleton(D, [], fresh, { dispose: fresh })]);
        inner.get(D);
        return inner.dispose();
      }) < 5,
    );
  });
});
