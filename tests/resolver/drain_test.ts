import {
  asyncProvider,
  asyncSingleton,
  atStart,
  decorate,
  defineModule,
  disposalSignal,
  lazy,
  optional,
  override,
  ResolveError,
  type Resolver,
  scope,
  singleton,
  stopTimeout,
  value,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending, survivors, turn } from "../support/async.ts";
import { fakeClock } from "../support/fakes.ts";
import { A, B, C, D, fail, fresh, list, range, resolve, same } from "../support/graph.ts";

const at = (order: number) => atStart({ order });
const never = () => new Promise(() => {});
const aborted = (signal: AbortSignal) =>
  new Promise((resolve) => signal.addEventListener("abort", resolve));

/** A drain logs `name(` when it begins, and `)name` a turn later. */
function logging() {
  const log: string[] = [];
  const note = (name: string) => () => void log.push(name);
  const drain = (name: string) => async () => {
    log.push(`${name}(`);
    await turn();
    log.push(`)${name}`);
  };
  return { logged: () => log.join(" "), note, drains: (name: string) => ({ drain: drain(name) }) };
}

describe("workers that have a drain", () => {
  /** Each worker opens a scope with a file for each job, and works until `finish` is called. */
  function workers(count: number) {
    const { logged, note } = logging();
    const work = gate();
    const perJob = scope([], [singleton(A, [], fresh, { dispose: note("close") })]);
    const app = resolve(
      range(count).map(() =>
        singleton(atStart(), [perJob, disposalSignal()], async (open, stop) => {
          while (!stop.aborted) {
            await using job = open();
            job.get(A);
            note("take")();
            await work.promise;
            note("finish")();
          }
        }, { drain: same })
      ),
    );
    return { app, logged, finish: work.resolve };
  }

  it("finish a job before its file is closed", async () => {
    const { app, logged, finish } = workers(1);
    await app.start();
    const disposal = app.dispose();
    assert(await isPending(disposal));
    finish();
    await disposal;
    assertEquals(logged(), "take finish close");
  });

  it("stop together, so that none takes another job", async () => {
    const { app, logged, finish } = workers(5);
    await app.start();
    const disposal = app.dispose();
    await turn();
    finish();
    await disposal;
    assertEquals(
      logged(),
      ["take", "finish", "close"].flatMap((step) => Array(5).fill(step)).join(" "),
    );
  });
});

describe("a resolver that is draining", () => {
  it("is open until its drains end, and gives every caller of dispose one outcome", async () => {
    const draining = gate();
    const app = resolve(
      singleton(A, [], fresh, { drain: () => draining.promise }),
      singleton(B, [], () => "b"),
    );
    const earlier = app.child([]);
    const signal = app.get(disposalSignal());
    app.get(A);
    const disposal = app.dispose();
    await turn();
    assertEquals([app.get(B), earlier.get(B), app.child([]).get(B), signal.aborted], [
      "b",
      "b",
      "b",
      false,
    ]);
    assert(app.dispose() === disposal);
    draining.resolve();
    await disposal;
    assert(signal.aborted);
    assertThrows(() => app.get(B), ResolveError, "disposed");
  });

  it("closes within the call of dispose, if no singleton with a drain is built", async () => {
    const app = resolve(singleton(A, [], fresh, { drain: () => fail() }));
    const disposal = app.dispose();
    assertThrows(() => app.get(A), ResolveError, "disposed");
    await disposal;
  });

  it("stays open for a child that began to drain by itself, and is not drained by that child", async () => {
    const { logged, note } = logging();
    const draining = gate();
    const app = resolve(singleton(A, [], () => "a", { drain: note("parent") }));
    const child: Resolver = app.child([
      singleton(B, [A], fresh, {
        drain: () => draining.promise.then(() => note(`${child.get(A)}`)()),
      }),
    ]);
    child.get(B);
    const disposals = [child.dispose()];
    await turn();
    disposals.push(app.dispose());
    await turn();
    assertEquals(logged(), "");
    draining.resolve();
    await Promise.all(disposals);
    assertEquals(logged(), "a parent");
  });
});

describe("the order of drains", () => {
  it("is descendants, then higher orders, with consumers before what they need", async () => {
    const { logged, drains } = logging();
    const app = resolve(
      singleton(A, [], fresh, drains("batcher")),
      singleton(
        at(0),
        [scope([], [singleton(B, [A], same)])],
        (open) => open().get(B),
        drains("worker"),
      ),
      singleton(at(1), [], fresh, drains("server")),
    );
    await app.child([singleton(at(-9), [], fresh, drains("child"))]).start();
    await app.dispose();
    assertEquals(logged(), "child( )child server( )server worker( )worker batcher( )batcher");
  });

  it("keeps a negative order for a step that needs a singleton with no drain", async () => {
    const { logged, drains } = logging();
    const app = resolve(
      singleton(A, [], fresh),
      singleton(at(-1), [A], fresh, drains("batcher")),
      singleton(at(0), [A], fresh, drains("worker")),
    );
    await app.start();
    await app.dispose();
    assertEquals(logged(), "worker( )worker batcher( )batcher");
  });

  it("keeps the order of a step behind a decorator, and drains a cycle together", async () => {
    const { logged, drains } = logging();
    const app = resolve(
      singleton([A, atStart()], [lazy(B)], fresh, drains("a")),
      singleton([B, atStart()], [A], fresh, drains("b")),
      singleton([C, at(1)], [], fresh, drains("server")),
      decorate(C, [], list),
    );
    await app.start();
    await app.dispose();
    assertEquals(logged(), "server( )server a( b( )a )b");
  });

  it("puts a singleton that the last job builds before what it needs", async () => {
    const { logged, drains } = logging();
    const app = resolve(
      singleton(A, [], fresh, drains("producer")),
      singleton(B, [A], fresh, drains("batcher")),
      singleton(at(1), [A, lazy(B)], (_, batcher) => batcher, { drain: (get) => turn().then(get) }),
    );
    await app.start();
    await app.dispose();
    assertEquals(logged(), "batcher( )batcher producer( )producer");
  });

  it("ends at once a stream that a scope opens late, so that its server can finish", async () => {
    const perRequest = scope([], [singleton(B, [disposalSignal()], aborted, { drain: same })]);
    const app = resolve(
      singleton(A, [perRequest], (open) => open, { drain: (open) => open().get(B) }),
    );
    app.get(A);
    assert(!await isPending(app.dispose()));
  });

  it("waits for a drain that the last request has begun, before a later drain of the parent", async () => {
    const { logged, drains } = logging();
    const perRequest = scope([], [singleton(B, [A], fresh, drains("upload"))]);
    const app = resolve(
      singleton([A, atStart()], [], fresh, drains("batcher")),
      singleton(at(1), [perRequest], (open) => open, { drain: (open) => void open().get(B) }),
    );
    await app.start();
    await app.dispose();
    assertEquals(logged(), "upload( )upload batcher( )batcher");
  });

  it("waits for such a drain in a child too, when the root is disposed", async () => {
    const { logged, drains } = logging();
    const perRequest = scope([], [singleton(B, [A], fresh, drains("upload"))]);
    const app = resolve();
    await app.child([
      singleton([A, atStart()], [], fresh, drains("batcher")),
      singleton(at(1), [perRequest], (open) => open, { drain: (open) => void open().get(B) }),
    ]).start();
    await app.dispose();
    assertEquals(logged(), "upload( )upload batcher( )batcher");
  });

  it("reaches the server although its requests keep beginning drains in a child", async () => {
    const { logged, note } = logging();
    const app = resolve(singleton(A, [], fresh, { drain: note("server") }));
    app.get(A);
    const open: () => Resolver = app.child([]).scope([], [
      singleton(B, [], fresh, { drain: () => turn().then(() => logged() || open().get(B)) }),
    ]);
    open().get(B);
    await app.dispose();
    assertEquals(logged(), "server");
  });

  it("stops waiting after stopTimeout for scopes that keep beginning drains", async () => {
    using clock = fakeClock();
    const app = resolve(stopTimeout(100));
    const signal = app.get(disposalSignal());
    const sleep = () => new Promise((wake) => setTimeout(wake, 30));
    const open: () => Resolver = app.scope([], [
      singleton(B, [], fresh, { drain: () => sleep().then(() => signal.aborted || open().get(B)) }),
    ]);
    open().get(B);
    const disposal = app.dispose();
    await clock.tickAsync(140);
    assert(!signal.aborted);
    await clock.tickAsync(40);
    await disposal;
  });
});

describe("a drain", () => {
  it("gets the instance and not its wrapper, even with dispose: false, unless it is replaced", async () => {
    const seen: unknown[] = [];
    const real = singleton(A, [], () => "real", { drain: (it) => seen.push(it), dispose: false });
    for (const other of [decorate(A, [], list), value(override(A), "fake")]) {
      await using app = resolve(real, other);
      app.get(A);
    }
    assertEquals(seen, ["real"]);
  });

  it("has its singleton's own signal aborted first, however that was injected", async () => {
    let seen: boolean[] = [];
    const signal = disposalSignal();
    const app = resolve(
      singleton(B, [signal], same),
      singleton(A, [signal, optional(signal), lazy(signal), B], list, {
        drain([own, maybe, get, others]) {
          seen = [own, maybe, (get as () => unknown)(), others].map((each) =>
            (each as AbortSignal).aborted
          );
        },
      }),
    );
    app.get(A);
    await app.dispose();
    assertEquals(seen, [true, true, true, false]);
  });

  it("is named, once, if it fails or exceeds stopTimeout, and the rest goes on", async () => {
    using clock = fakeClock();
    const { logged, note } = logging();
    const http = defineModule(
      "http",
      () => [singleton([A, at(1)], [], fresh, { drain: never, dispose: note("a") })],
    );
    const app = resolve(
      stopTimeout(100),
      http(),
      singleton([B, atStart()], [], fresh, { drain: note("b") }),
    );
    await app.child([singleton([C, atStart()], [], fresh, { drain: () => fail() })]).start();
    const rejection = assertRejects(() => app.dispose(), AggregateError);
    await clock.tickAsync(100);
    const { message, errors } = await rejection;
    assertEquals(
      message,
      "Cannot dispose resolver: C failed; A (http) did not drain within 100 ms\n  C: Boom",
    );
    assertEquals([errors.length, logged()], [2, "b a"]);
  });

  it("is named in the parent's error though its scope is gone before the parent closes", async () => {
    const app = resolve(singleton(A, [], fresh, { drain: () => child.dispose().catch(same) }));
    const child = app.child([singleton(B, [A], fresh, { drain: () => fail() })]);
    child.get(B);
    await assertRejects(() => app.dispose(), AggregateError, "B failed");
  });

  it("must be a function", () => {
    for (const drain of [false, null, "close", {}]) {
      for (const bind of [singleton, asyncSingleton]) {
        assertThrows(
          () => bind(A, [], fresh, { drain } as never),
          TypeError,
          '"A": drain must be a function',
        );
      }
    }
  });

  it("leaves nothing of a disposed scope in its parent", async () => {
    const app = resolve();
    const open = app.scope([], [singleton(A, [disposalSignal()], list, { drain: same })]);
    async function use() {
      await using request = open();
      request.get(A);
      return new WeakRef(request);
    }
    const refs = await Promise.all(range(20).map(use));
    assert(await survivors(refs) <= 1);
    await app.dispose();
  });
});

describe("an async singleton with a drain, at dispose", () => {
  it("is told at once if its factory runs, is awaited, and drains before what it needs", async () => {
    const { logged, note, drains } = logging();
    const app = resolve(
      singleton(A, [], fresh, drains("queue")),
      asyncSingleton(B, [A, disposalSignal()], (_, signal) => {
        signal.addEventListener("abort", note("told"));
        return aborted(signal).then(turn);
      }, drains("server")),
    );
    const calls = [app.start(), app.dispose()];
    assertEquals(logged(), "told");
    await Promise.all(calls);
    assertEquals(logged(), "told server( )server queue( )queue");
  });

  it("holds nothing up before its factory begins, and is still drained before its disposer", async () => {
    const { logged, note, drains } = logging();
    const app = resolve(
      asyncSingleton(A, [disposalSignal()], aborted),
      asyncSingleton(B, [A], fresh, { ...drains("late"), dispose: note("disposed") }),
    );
    await Promise.all([app.start(), app.dispose()]);
    assertEquals(logged(), "late( )late disposed");
  });

  it("is waited for once if it is stuck, and is drained and disposed when it arrives", async () => {
    using clock = fakeClock();
    const { logged, note } = logging();
    const stuck = gate();
    const app = resolve(
      stopTimeout(100),
      asyncSingleton(A, [], () => stuck.promise, {
        drain: note("drained"),
        dispose: note("disposed"),
      }),
    );
    const started = assertRejects(() => app.start(), ResolveError, "did not start within 100 ms");
    const rejection = assertRejects(() => app.dispose(), AggregateError);
    await clock.tickAsync(100);
    assertEquals(
      (await rejection).message,
      "Cannot dispose resolver: A did not start within 100 ms",
    );
    await started;
    stuck.resolve();
    await turn();
    assertEquals(logged(), "drained disposed");
  });

  it("may build more from its drain after the close, which is drained or given up on", async () => {
    using clock = fakeClock();
    const { logged, note } = logging();
    const app = resolve(
      stopTimeout(100),
      asyncSingleton(A, [disposalSignal()], aborted),
      asyncSingleton(B, [A, lazy(C), asyncProvider(D)], (_, built, stuck) => ({ built, stuck }), {
        drain: ({ built, stuck }) => void [built(), stuck().catch(same)],
      }),
      singleton(C, [], fresh, { drain: note("drained") }),
      asyncSingleton(D, [], never, { drain: note("never") }),
    );
    app.getAsync(B).catch(same);
    const rejection = assertRejects(() => app.dispose(), AggregateError, "D did not start");
    await clock.tickAsync(100);
    await rejection;
    assertEquals(logged(), "drained");
  });

  it("is drained if its own factory calls dispose", async () => {
    const { logged, note } = logging();
    for (const bind of [singleton, asyncSingleton]) {
      const options = { drain: note("drained"), dispose: note("disposed") };
      const app = resolve(bind([A, atStart()], [], (): unknown => void app.dispose(), options));
      await app.start();
      await app.dispose();
    }
    assertEquals(logged(), "drained disposed drained disposed");
  });
});
