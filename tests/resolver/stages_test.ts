import {
  alias,
  asyncProvider,
  asyncSingleton,
  atStart,
  decorate,
  disposalSignal,
  importFrom,
  lazy,
  override,
  provider,
  ResolveError,
  scope,
  singleton,
  transient,
} from "@sheaf/sheaf";
import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, turn } from "../support/async.ts";
import { A, B, C, fail, range, resolve, same } from "../support/graph.ts";

const at = (order: number) => atStart({ order });

/** An async factory logs `name(` when it begins, and `)name` a turn later. */
function logging() {
  const log: string[] = [];
  return {
    logged: () => log.join(" "),
    note: (name: string) => () => void log.push(name),
    slow: (name: string) => async () => {
      log.push(`${name}(`);
      await turn();
      log.push(`)${name}`);
    },
  };
}

describe("start, with steps of several orders", () => {
  it("begins an async step once the lower orders have ended", async () => {
    const { logged, slow } = logging();
    await resolve(
      asyncSingleton(at(Infinity), [], slow("listen")),
      asyncSingleton(at(-Infinity), [], slow("migrate")),
    ).start();
    assertEquals(logged(), "migrate( )migrate listen( )listen");
  });

  it("starts a stage's async steps together, and then builds its plain steps in list order", async () => {
    const { logged, note, slow } = logging();
    await resolve(
      singleton(at(1), [], note("p")),
      asyncSingleton(at(1), [], slow("a")),
      transient(at(1), [], note("q")),
      asyncSingleton(at(1), [], slow("b")),
      singleton(at(2), [], () => new Promise(note("loop"))),
    ).start();
    assertEquals(logged(), "a( b( )a )b p q loop");
  });

  it("waits for an async step behind a decorator, an alias or an import", async () => {
    const { logged, note, slow } = logging();
    const other = resolve(asyncSingleton(C, [], slow("imported")));
    await resolve(
      asyncSingleton([A, at(3)], [], slow("wrapped")),
      decorate(A, [], note("wrapper")),
      asyncSingleton(B, [], slow("aliased")),
      alias(at(2), B),
      importFrom(other, [C]),
      alias(at(1), C),
      singleton(at(0), [], note("first")),
    ).start();
    assertEquals(logged(), "first imported( )imported aliased( )aliased wrapped( )wrapped wrapper");
  });

  it("starts an async singleton that is no step at order 0, or with the step that it needs", async () => {
    const { logged, note, slow } = logging();
    await resolve(
      asyncSingleton(A, [B], slow("register")),
      singleton([B, at(2)], [], note("listen")),
      asyncSingleton(at(1), [], slow("warm")),
      asyncSingleton(C, [], slow("cache")),
      singleton(at(-1), [], note("plain")),
      asyncSingleton(at(-1), [], slow("migrate")),
    ).start();
    assertEquals(
      logged(),
      "migrate( )migrate cache( )cache plain warm( )warm listen register( )register",
    );
  });

  it("builds what a step needs before it, whatever its order", async () => {
    const { logged, slow } = logging();
    await resolve(
      asyncSingleton([A, at(5)], [], slow("needed")),
      asyncSingleton(at(1), [], slow("middle")),
      asyncSingleton(at(-1), [A], slow("early")),
    ).start();
    assertEquals(logged(), "needed( )needed early( )early middle( )middle");
  });

  it("lets a plain step use a later step through provider, lazy or a scope", async () => {
    const seen: unknown[] = [];
    const steps = [
      singleton(at(-1), [provider(A)], (get) => seen.push(get())),
      singleton(at(-1), [lazy(A)], (get) => seen.push(get())),
      singleton(at(-1), [scope([], [singleton(B, [A], same)])], (open) => seen.push(open().get(B))),
      [
        singleton(at(-1), [asyncProvider(C)], async (get) => seen.push(await get())),
        transient(C, [lazy(A)], (get) => get()),
      ],
    ];
    for (const step of steps) {
      await resolve(step, asyncSingleton([A, at(9)], [], () => turn().then(() => "late"))).start();
    }
    assertEquals(seen, Array(4).fill("late"));
  });

  it("does not start a later step early for an asyncProvider", async () => {
    const { logged, note, slow } = logging();
    await resolve(
      asyncSingleton([A, at(1)], [], slow("server")),
      singleton(at(0), [asyncProvider(A)], note("worker")),
    ).start();
    assertEquals(logged(), "worker server( )server");
  });

  it("starts all async singletons together and first, if only plain steps have orders", async () => {
    const { logged, note, slow } = logging();
    const started = resolve(
      singleton(at(-1), [], note("first")),
      asyncSingleton(A, [B], slow("a")),
      singleton([B, at(1)], [], note("needed")),
      asyncSingleton(C, [], slow("c")),
    ).start();
    assertEquals(logged(), "needed a( c(");
    await started;
    assertEquals(logged(), "needed a( c( )a )c first");
  });

  it("builds no plain step before it has returned its promise", async () => {
    const { logged, note } = logging();
    const started = resolve(singleton(at(-1), [], note("built"))).start();
    assertEquals(logged(), "");
    await started;
    assertEquals(logged(), "built");
  });

  it("stops at a failure, and goes on from there when it is called again", async () => {
    const { logged, note, slow } = logging();
    let tries = 0;
    const app = resolve(
      asyncSingleton(at(1), [], slow("a")),
      asyncSingleton([A, at(2)], [], () => ++tries === 1 && fail()),
      singleton(at(3), [], note("last")),
    );
    await assertRejects(() => app.start(), ResolveError, '"A" failed: Boom');
    assertEquals(logged(), "a( )a");
    await Promise.all([app.start(), app.start()]);
    assertEquals([logged(), tries], ["a( )a last", 2]);
  });

  it("begins no later stage once dispose is called, though the resolver is still draining", async () => {
    const { logged, note } = logging();
    const [migration, draining] = [gate(), gate()];
    const app = resolve(
      singleton(at(-1), [], note("first"), { drain: () => draining.promise }),
      asyncSingleton(at(1), [], () => migration.promise),
      singleton(at(1), [], note("never")),
    );
    const started = app.start();
    await turn();
    const disposal = app.dispose();
    migration.resolve();
    await started;
    await app.start();
    draining.resolve();
    await disposal;
    assertEquals(logged(), "first");
  });

  it("runs all the steps of a scope, sorted among its parent's, while the parent drains", async () => {
    const { logged, note, slow } = logging();
    const perJob = scope([], [
      singleton(at(2), [], note("last")),
      asyncSingleton(at(-1), [], slow("check")),
    ]);
    const app = resolve(
      transient(at(1), [], note("inherited")),
      singleton(A, [perJob], (open) => open, { drain: (open) => open().start() }),
    );
    app.get(A);
    await app.dispose();
    assertEquals(logged(), "check( )check inherited last");
  });

  it("is ignored by getAsync", async () => {
    const { logged, slow } = logging();
    const app = resolve(
      asyncSingleton(at(-1), [], slow("migrate")),
      asyncSingleton([A, at(1)], [], slow("a")),
    );
    await app.getAsync(A);
    assertEquals(logged(), "a( )a");
  });

  it("has its steps disposed from the highest order down, even one that was built early", async () => {
    const { logged, note } = logging();
    const app = resolve(
      singleton([A, at(3)], [], () => 3, { dispose: note("3") }),
      singleton(at(2), [], () => 2, { dispose: note("2") }),
      singleton(at(-1), [B], () => -1, { dispose: note("-1") }),
      singleton(at(-2), [B], () => -2, { dispose: note("-2") }),
      singleton(B, [], () => 0, { dispose: note("db") }),
    );
    app.get(A);
    await app.start();
    await app.dispose();
    assertEquals(logged(), "3 2 -1 -2 db");
  });

  it("leaves a singleton that is no step where it was, when it sorts the steps for disposal", async () => {
    const { logged, note } = logging();
    const app = resolve(
      singleton([A, at(1)], [], () => 1, { dispose: note("server") }),
      singleton(at(0), [], () => 0, { dispose: note("worker") }),
      singleton(B, [], () => 2, { dispose: note("last built") }),
    );
    app.get(A);
    await app.start();
    app.get(B);
    await app.dispose();
    assertEquals(logged(), "last built server worker");
  });

  it("gives a child's overrides the orders of the steps that they replace", async () => {
    const { logged, note } = logging();
    const child = resolve(
      singleton([A, at(1)], [], note("real")),
      singleton([B, at(0)], [], note("real")),
    ).child([
      singleton(override(A), [], () => 1, { dispose: note("server") }),
      singleton(override(B), [], () => 0, { dispose: note("worker") }),
    ]);
    child.get(A);
    await child.start();
    await child.dispose();
    assertEquals(logged(), "server worker");
  });

  it("starts and drains 20,000 stages, which work that grows with their square could not", async () => {
    const orders = range(20_000);
    const log: number[] = [];
    const app = resolve(
      orders.map((order) =>
        (order % 2 ? singleton : asyncSingleton)(
          at(order),
          [disposalSignal()],
          () => log.push(order),
          {
            drain: () => log.push(order),
          },
        )
      ),
    );
    await app.start();
    await app.dispose();
    assertEquals(log, [...orders, ...orders.toReversed()]);
  });
});
