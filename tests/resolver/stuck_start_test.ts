import {
  alias,
  asyncProvider,
  asyncSingleton,
  disposalSignal,
  importFrom,
  lazy,
  provider,
  ResolveError,
  type Resolver,
  singleton,
  stopTimeout,
  transient,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending, survivors, ticks, turn } from "../support/async.ts";
import { A, B, C, D, fail, fresh, list, range, resolve, same } from "../support/graph.ts";

describe("a resolver that is disposed while it waits for another's start", () => {
  const own =
    () => [asyncSingleton(C, [B], fresh), asyncSingleton(D, [asyncProvider(A)], (get) => get())];
  const relations: Record<string, (other: Resolver) => Resolver> = {
    "a child": (parent) => parent.child(own()),
    "a scope of a child": (parent) => parent.child([]).scope([], own())(),
    "an importer": (other) => resolve(importFrom(other, [A, B]), own()),
  };
  const requests: Record<string, (resolver: Resolver) => Promise<unknown>> = {
    "the start itself": (resolver) => resolver.getAsync(A),
    "what needs it there": (resolver) => resolver.getAsync(B),
    "its own singleton": (resolver) => resolver.getAsync(C),
    "a factory that awaits a provider": (resolver) => resolver.getAsync(D),
    "a provider": (resolver) => resolver.get(asyncProvider(C))(),
  };
  for (const [relation, relate] of Object.entries(relations)) {
    for (const [wanted, request] of Object.entries(requests)) {
      it(`rejects the request of ${relation} for ${wanted}, and the start goes on`, async () => {
        const slow = gate<string>();
        const other = resolve(asyncSingleton(A, [], () => slow.promise), singleton(B, [A], list));
        const resolver = relate(other);
        const rejection = assertRejects(
          () => request(resolver),
          ResolveError,
          "resolver is disposed",
        );
        assert(await isPending(rejection));
        assert(!await isPending(Promise.all([resolver.dispose(), rejection])));
        await rejection;
        slow.resolve("started");
        await turn();
        assertEquals(other.get(B), ["started"]);
      });
    }
  }

  it("resolves its start, but only once its own starts have ended", async () => {
    const slow = gate();
    const child = resolve(asyncSingleton(A, [], () => gate().promise))
      .child([asyncSingleton(B, [], () => slow.promise), asyncSingleton(C, [A], fail)]);
    const [starting, disposal] = [child.start(), child.dispose()];
    assert(await isPending(starting));
    slow.resolve();
    await Promise.all([starting, disposal]);
  });

  it("fails the start of an open importer that needed what it has dropped", async () => {
    const child = resolve(asyncSingleton(A, [], () => gate().promise)).child([
      asyncSingleton(B, [A], fail),
    ]);
    const importer = resolve(stopTimeout(1), importFrom(child, [B]));
    const rejection = assertRejects(() => importer.start(), ResolveError, '"B" is out of reach');
    await Promise.all([child.dispose(), rejection]);
  });

  it("lets a disposer wait for such a start", async () => {
    let seen: unknown;
    const child = resolve(asyncSingleton(A, [], () => turn().then(() => "started"))).child([
      singleton(B, [asyncProvider(A)], (get) => ({
        [Symbol.asyncDispose]: async () => seen = await get(),
      })),
    ]);
    child.get(B);
    await child.dispose();
    assertEquals(seen, "started");
  });

  it("can be collected", async () => {
    const app = resolve(asyncSingleton(A, [], () => gate().promise), singleton(B, [A], list));
    const open = app.scope([], own());
    const refs = await Promise.all(
      range(100).map(async (n) => {
        const scope = open();
        await Promise.allSettled([scope.getAsync([A, B, C, D][n % 4]), scope.dispose()]);
        return new WeakRef(scope);
      }),
    );
    assert(await survivors(refs) < 5);
    assert(await isPending(app.getAsync(A)));
  });
});

describe("an async provider that waits for the same start as disposal", () => {
  for (const [name, bind] of Object.entries({ singleton, transient })) {
    it(`rejects, and builds no ${name} on what is about to be disposed`, async () => {
      let builds = 0;
      const bindings = [asyncSingleton(A, [], turn), bind(B, [A], () => builds++)];
      for (const resolver of [resolve(bindings), resolve().child(bindings)]) {
        const pending = resolver.get(asyncProvider(B))();
        await Promise.all([assertRejects(() => pending, ResolveError), resolver.dispose()]);
      }
      assertEquals(builds, 0);
    });
  }

  it("gives the async singleton itself, as that start was asked for", async () => {
    const app = resolve(asyncSingleton(A, [], () => turn().then(() => "started")));
    const [started] = await Promise.all([app.get(asyncProvider(A))(), app.dispose()]);
    assertEquals(started, "started");
  });

  it("still serves a disposer or a start that awaits it", async () => {
    const seen: unknown[] = [];
    const note = async (pending: Promise<unknown>) => seen.push(await pending);
    const slow = [asyncSingleton(A, [], () => turn().then(() => "started")), alias(B, A)];
    const consumers = [
      singleton(C, [asyncProvider(B)], (get) => [get()], {
        dispose: (held) => note((held as Promise<unknown>[])[0]),
      }),
      asyncSingleton(C, [asyncProvider(B)], (get) => note(get())),
    ];
    for (const consumer of consumers) {
      const app = resolve(slow, consumer);
      await Promise.allSettled([app.getAsync(C), app.dispose()]);
    }
    assertEquals(seen, ["started", "started"]);
  });
});

describe("the number of idle awaits", () => {
  const counts = [0, 1, 27, 28, 31, 32, 200];

  it("in an unrelated start does not let a provider in flight build", async () => {
    for (const count of counts) {
      const slow = gate();
      const app = resolve(
        asyncSingleton(A, [], () => slow.promise),
        singleton(B, [A], fresh),
        asyncSingleton(C, [], () => slow.promise.then(() => ticks(count))),
      );
      const rejection = assertRejects(app.get(asyncProvider(B)), ResolveError, "out of reach");
      const calls = [rejection, app.start(), app.dispose()];
      slow.resolve();
      await Promise.all(calls);
    }
  });

  it("in the clean-up of a parent's start does not hide its failure from a child", async () => {
    for (const count of counts) {
      const app = resolve(asyncSingleton(A, [disposalSignal()], async (signal) => {
        await new Promise((done) => signal.onabort = done);
        await ticks(count);
        fail();
      }));
      const child = app.child([]);
      await Promise.all([assertRejects(() => child.start(), ResolveError, "Boom"), app.dispose()]);
    }
  });
});

describe("the end of a disposal", () => {
  /** Counts the message channels that are made, and those of them that are still open. */
  function watchChannels() {
    const Real = MessageChannel;
    const channels = { made: 0, open: 0, [Symbol.dispose]: () => globalThis.MessageChannel = Real };
    globalThis.MessageChannel = class extends Real {
      constructor() {
        super();
        channels.made++;
        channels.open++;
        this.port1.addEventListener("message", () => channels.open--);
      }
    };
    return channels;
  }

  it("leaves no turn behind, though nobody awaits the requests that it has ended", async () => {
    using channels = watchChannels();
    const app = resolve(asyncSingleton(A, [], turn), singleton(B, [A], fresh));
    for (const resolver of [app.child([]), app.child([]).child([]), app]) {
      resolver.get(asyncProvider(B))().catch(same);
      resolver.start().catch(same);
      await resolver.dispose();
      assertEquals(channels.open, 0);
    }
    assert(channels.made > 0);
  });

  it("takes no turn for a scope that waits for nothing", async () => {
    using channels = watchChannels();
    const scope = resolve(asyncSingleton(A, [], fresh))
      .scope([], [asyncSingleton(B, [A, disposalSignal()], list, { dispose: same })])();
    await scope.start();
    await scope.dispose();
    assertEquals(channels.made, 0);
  });
});

describe("a stuck start", () => {
  it("holds no more callbacks for 3,000 scopes that have left it than for 1,500", async () => {
    const open = resolve(asyncSingleton(A, [], () => gate().promise)).scope([], []);
    const { then } = Promise.prototype;
    const callbacks = new Map<unknown, number>();
    const mostAfter = async (scopes: number) => {
      await Promise.allSettled(
        range(scopes).map(open).flatMap((scope) => [scope.getAsync(A), scope.dispose()]),
      );
      return Math.max(...callbacks.values());
    };
    Promise.prototype.then = function (this: Promise<unknown>, ...args: []) {
      callbacks.set(this, (callbacks.get(this) ?? 0) + 1);
      return then.apply(this, args);
    } as typeof then;
    try {
      assertEquals(await mostAfter(1500), await mostAfter(1500));
    } finally {
      Promise.prototype.then = then;
    }
  });
});

describe("a disposed resolver", () => {
  const bindings = () => [
    singleton(B, [A], fresh),
    singleton(C, [B], fresh, { dispose: () => {} }),
    transient(D, [B], () => "made"),
  ];
  const input = singleton(A, [], fresh);
  const kinds: Record<string, () => Resolver> = {
    root: () => resolve(input, bindings()),
    child: () => resolve().child([input, bindings()]),
    scope: () => resolve().scope([A], bindings())({}),
  };
  const holds: Record<string, (resolver: Resolver) => unknown> = {
    itself: same,
    "a provider": (resolver) => [B, D].map((token) => resolver.get(provider(token))),
    "a used lazy": (resolver) => [resolver.get(lazy(D))].filter((get) => get()),
    "its signal": (resolver) => resolver.get(disposalSignal()),
  };
  for (const [kind, make] of Object.entries(kinds)) {
    it(`lets go of its instances and inputs as a ${kind}, whatever of it is held`, async () => {
      for (const [name, hold] of Object.entries(holds)) {
        const refs: WeakRef<object>[] = [];
        const held = await Promise.all(
          range(40).map(async (n) => {
            const resolver = make();
            for (const token of n % 2 ? [A, B] : [A, B, C]) {
              refs.push(new WeakRef(resolver.get(token)!));
            }
            for (const _ of range(2)) resolver.get(D);
            const kept = hold(resolver);
            await resolver.dispose();
            return kept;
          }),
        );
        assert(await survivors(refs) < 10, `Instances stay while ${name} is held`);
        assertEquals(held.length, 40);
      }
    });
  }

  it("refuses an input to a build that was under way", () => {
    const scope: Resolver = resolve().scope([A], [
      transient(B, [], () => scope.dispose()),
      transient(C, [B, A], list),
    ])(1);
    assertThrows(() => scope.get(C), ResolveError, '"A" is out of reach');
  });

  it("still spares an input that a late start returns", async () => {
    const slow = gate();
    const input = { [Symbol.dispose]: () => disposals++ };
    let disposals = 0;
    const scope = resolve(stopTimeout(1)).scope([A], [
      asyncSingleton(B, [A], (a) => slow.promise.then(() => a)),
    ])(input);
    await Promise.allSettled([scope.start(), scope.dispose()]);
    slow.resolve();
    await turn();
    assertEquals(disposals, 0);
  });
});
