// A library may bring its own copy of the package. `deno task test:released` runs this file with the
// newest release as that copy, so each test runs in both directions.

import * as sheaf from "@sheaf/sheaf";
import { describeGraph } from "@sheaf/sheaf/graph";
import { assert, assertEquals, assertRejects, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gate, isPending, turn } from "../support/async.ts";
import { loadCopy, SECOND_COPY } from "../support/copy.ts";
import { disposables, fail, fresh, list, same } from "../support/graph.ts";
import { type Act, act, type Log, timed } from "../support/store.ts";

type Copy = typeof sheaf;

const other = await loadCopy();

/** The bindings come from the copy `lib`, and the resolver from the copy `app`. */
function testWiring(app: Copy, lib: Copy) {
  const resolve = (...bindings: sheaf.Bindings): sheaf.Resolver => app.createResolver(bindings);
  const [A, B] = [app.token("A").of<unknown>(), app.token("B").of<unknown>()];
  const [C, D] = [lib.token("C").of<unknown>(), lib.token("D").of<unknown>()];
  const All = app.token("All").setOf<unknown>();
  const ByKey = lib.token("ByKey").mapOf<string, unknown>();

  it("shares qualified tokens, and counts equal calls of a module once", () => {
    for (const each of [A, C] as sheaf.Token<unknown>[]) {
      assertStrictEquals(lib.qualified(each, "x"), app.qualified(each, "x"));
    }
    const inner = lib.defineModule("inner", (name: string) => [
      lib.singleton([C, lib.intoSet(All)], [lib.qualified(A, name)], list),
    ]);
    const outer = app.defineModule("outer", () => [inner("x")]);
    const both = resolve(inner("x"), outer(), app.value(app.qualified(A, "x"), 1));
    assertEquals([both.get(C), [...both.get(All)]], [[1], [[1]]]);
  });

  it("keeps the tokens of the two copies apart, however many each has made", () => {
    const tokens = [app, lib].flatMap((copy) =>
      Array.from({ length: 600 }, (_, i) => copy.token(`T${i}`).of<unknown>())
    );
    const both = resolve(tokens.map((each, i) => lib.singleton(each, [], () => i)));
    for (const _ of ["built", "kept"]) {
      assertEquals(tokens.map((each) => both.get(each)), [...tokens.keys()]);
    }
  });

  it("gives each kind of binding its lifetime and its disposal", async () => {
    const { log, make } = disposables();
    const both = resolve(
      lib.value(A, make("value")()),
      lib.singleton(B, [A], make("singleton")),
      lib.transient(C, [B], make("transient")),
      lib.alias(D, B),
      lib.singleton(lib.intoSet(All), [B], lib.construct(Object), { dispose: false }),
      lib.singleton(lib.intoSet(All), [B], fresh, { dispose: () => log.push("option") }),
    );
    assert(both.get(C) !== both.get(C));
    assertStrictEquals(both.get(D), both.get(B));
    assertEquals(both.get(All).size, 2);
    await both.dispose();
    assertEquals(log, ["option", "singleton"]);
  });

  it("fills sets in order, and maps, together with the other copy", () => {
    const both = resolve(
      app.value([app.intoSet(All), app.intoMap(ByKey, "app")], 3),
      lib.value(lib.allIntoSet(All, { order: -1 }), [1, 2]),
      lib.value([lib.intoSet(All, { order: 1 }), lib.intoMap(ByKey, "lib")], 4),
    );
    assertEquals([...both.get(All)], [1, 2, 3, 4]);
    assertEquals([...both.get(ByKey)], [["app", 3], ["lib", 4]]);
  });

  it("gives each kind of dependency", async () => {
    let made = 0;
    const both = resolve(
      app.transient(A, [], () => ++made),
      app.alias(app.intoMap(ByKey, "key"), A),
      lib.transient(
        C,
        [lib.optional(B), lib.firstOf(B, A), lib.provider(A), lib.lazy(A), lib.providerMap(ByKey)],
        (absent, first, each, once, map) => [
          absent,
          first,
          [each(), each()],
          [once(), once()],
          map.get("key")!(),
        ],
      ),
    );
    assertEquals(both.get(C), [undefined, 1, [2, 3], [4, 4], 5]);
    assertEquals(await both.get(lib.asyncProvider(A))(), 6);
    assertEquals(both.get(lib.optional(app.lazy(lib.firstOf(B, A))))!(), 7);
    const signal = both.get(lib.disposalSignal());
    assert(!signal.aborted);
    await both.dispose();
    assert(signal.aborted);
  });

  it("replaces and removes the other copy's bindings", () => {
    const base = app.defineModule("base", () => [app.value(A, "app"), app.value(B, "app")]);
    const both = resolve(
      base(),
      lib.value(lib.override(A), "lib"),
      app.value(app.override(lib.override(A)), "twice"),
      lib.value(lib.fallback(B), "lib"),
      lib.value(lib.fallback(C), "lib"),
    );
    assertEquals([both.get(A), both.get(B), both.get(C)], ["twice", "app", "lib"]);
    const less = resolve(lib.without([base(), lib.value(C, 1), lib.value(D, 1)], ...base(), C));
    assertEquals([A, B, C, D].map((each) => less.has(each)), [false, false, false, true]);
  });

  it("nests decorators over a value, a transient, a map entry and an async singleton", async () => {
    const targets: sheaf.Place<unknown, string, "plain">[] = [A, B, C, lib.intoMap(ByKey, "key")];
    const both = resolve(
      app.value([A, app.intoSet(All)], "a"),
      app.transient(B, [], () => "b"),
      lib.asyncSingleton(C, [], () => Promise.resolve("c")),
      app.value(app.intoMap(ByKey, "key"), "d"),
      app.value(D, "lib"),
      targets.map((target) => [
        lib.decorate(target, [D], (inner, name) => `${name}(${inner})`),
        app.decorate(target, [], (inner) => `app(${inner})`),
      ]),
    );
    await both.start();
    assertEquals(
      [both.get(A), ...both.get(All), both.get(B), both.get(C), both.get(ByKey).get("key")],
      [..."aabcd"].map((inner) => `app(lib(${inner}))`),
    );
  });

  it("starts async singletons and what is bound atStart, in order", async () => {
    const log: unknown[] = [];
    const both = resolve(
      app.singleton(app.atStart(), [], () => log.push("app")),
      lib.singleton(lib.atStart({ order: -1 }), [C], (value) => log.push(value)),
      lib.asyncSingleton(C, [A], (value) => turn().then(() => `after ${value}`)),
      app.asyncSingleton(A, [], () => turn().then(() => "A")),
    );
    assertThrows(() => both.get(C), app.ResolveError);
    await both.start();
    assertEquals(log, ["after A", "app"]);
  });

  it("stops waiting for a stuck start at its stopTimeout", async () => {
    const both = resolve(lib.stopTimeout(1), lib.asyncSingleton(C, [], () => gate().promise));
    both.start().catch(same);
    await assertRejects(() => both.dispose(), Error, "C did not start within 1 ms");
  });

  it("opens scopes, nested ones too, and children", async () => {
    const { log, make } = disposables();
    const inner = app.scope([B], [lib.transient(lib.intoSet(All), [A, B, C], list)]);
    const request = [lib.singleton(D, [C], make("scoped")), lib.decorate(C, [], String)];
    const asked = lib.scope([C], [request, lib.alias(lib.intoMap(ByKey, "open"), inner)], [A]);
    const Open = lib.token("Open").of<(input: unknown) => sheaf.Resolver>();
    const both = resolve(app.value(A, "root"), lib.alias(Open, asked));
    {
      await using scope = both.get(Open)(1);
      assertStrictEquals(scope.get(D), scope.get(D));
      await using nested = (scope.get(ByKey).get("open") as (b: unknown) => sheaf.Resolver)(2);
      assertEquals([...nested.get(All)], [["root", 2, "1"]]);
    }
    assertEquals(log, ["scoped"]);
    assertEquals(both.scope([C], request)(3).get(C), "3");
    assertEquals(both.child([lib.value(lib.override(A), "child")]).get(A), "child");
  });

  it("is named, with its module, in the problems of a graph and in a failed build", () => {
    const needy = lib.defineModule("needy", () => [lib.singleton(C, [A], () => fail())]);
    assertThrows(() => resolve(needy()), app.GraphError, "C (needy) -> A");
    const error = assertThrows(() => resolve(needy(), app.value(A, 1)).get(C), app.ResolveError);
    assertEquals(error.path, ["C"]);
  });

  it("is named where its resolver, or a binding of another version, cannot be used", () => {
    const theirs = lib.createResolver([lib.value(A, 1)]);
    assertThrows(() => app.importFrom(theirs, [A]), TypeError, "second copy of Sheaf");
    assertThrows(() => resolve({ kind: "binding" }), TypeError, "second copy of Sheaf");
  });
}

/** The effects and slices come from the copy `lib`, and the store from the copy `app`. */
function testEffects(app: Copy, lib: Copy) {
  const reducer = (log: Log, { type, n }: Act): Log => n === undefined ? log : [...log, type + n];
  const open = (...effects: sheaf.Effect<Log, Act>[]) =>
    app.createStore<Log, Act>({ state: [], reducer, effects, onError: fail });

  const answers = {
    latest: ["done2"],
    leading: ["done1"],
    serial: ["done1", "done2"],
    concurrent: ["done2", "done1"],
  };
  for (const policy of Object.keys(answers) as (keyof typeof answers)[]) {
    it(`runs its ${policy}, which idle waits for`, async () => {
      const first = gate();
      await using store = open(lib[policy]("go", async function* ({ n }) {
        if (n === 1) await first.promise;
        yield act("done", n);
      }));
      for (const n of [1, 2]) store.dispatch(act("go", n));
      if (policy !== "latest") assert(await isPending(store.idle()));
      first.resolve();
      await store.idle();
      assertEquals(store.getState(), ["go1", "go2", ...answers[policy]]);
    });
  }

  it("keeps its policy's keys apart, and cancels them with their clean-up", async () => {
    const cleaned: unknown[] = [];
    await using store = open(lib.latest("go", async function* ({ n }, { delay }) {
      try {
        await delay(1e9);
      } finally {
        yield act("late", n);
        cleaned.push(n);
      }
    }, { by: ({ n }) => n, until: "stop", name: "theirs" }));
    for (const n of [1, 2]) store.dispatch(act("go", n));
    for (const copy of [app, lib]) {
      const [{ name, children }] = copy.describeRuns(store);
      assertEquals([name, children.map((run) => run.status)], ["theirs", ["delayed", "delayed"]]);
    }
    store.dispatch(act("stop"));
    await store.idle();
    assertEquals([cleaned.sort(), store.getState()], [[1, 2], ["go1", "go2"]]);
  });

  it("reports the failure of its handler, and goes on", async () => {
    const errors: unknown[] = [];
    await using store = app.createStore<Log, Act>({
      state: [],
      reducer,
      effects: [lib.serial("go", () => Promise.reject("Boom"), { name: "theirs" })],
      onError(error) {
        const { name, effect, action, cause } = error as sheaf.EffectError;
        errors.push([name, effect, action?.type, cause]);
      },
    });
    for (const _ of [1, 2]) store.dispatch(act("go"));
    await store.idle();
    assertEquals(errors, Array(2).fill(["EffectError", "theirs", "go", "Boom"]));
  });

  it("takes an action, from a stream of either copy, or nothing in time", async () => {
    await using store = open(async function* (context) {
      const stream = context.actions("b");
      yield act("action", (await lib.take(context, "a")).n);
      yield act("stream", (await lib.take(context, stream)).n);
      yield act("events", await app.take(context, lib.events<number>(context, (emit) => emit(3))));
      yield act("timeout", (await lib.take(context, "never", { timeout: 1 }))?.n ?? 4);
      await lib.take(context, "never");
    });
    store.dispatch(act("b", 2));
    store.dispatch(act("a", 1));
    await store.idle();
    assertEquals(store.getState(), ["b2", "a1", "action1", "stream2", "events3", "timeout4"]);
  });

  it("reads events from each kind of source, and releases one at disposal", async () => {
    const released: string[] = [];
    async function* generated() {
      yield 1;
    }
    const sources: sheaf.EventsSource<number>[] = [
      generated(),
      new ReadableStream({ start: (stream) => (stream.enqueue(2), stream.close()) }),
      (emit) => (emit(3), () => released.push("callback")),
    ];
    const store = open(async function* (context) {
      for (const source of sources) {
        for await (const n of lib.events(context, source)) yield act("heard", n);
      }
    });
    for await (const log of store) if (log.length === 3) break;
    assertEquals([store.getState(), released], [["heard1", "heard2", "heard3"], []]);
    await store.dispose();
    assertEquals(released, ["callback"]);
  });

  it("mounts a slice beside the other copy's, whichever is first, and selects from it", async () => {
    for (const copies of [[lib, app], [app, lib]]) {
      await using root = app.createStore<object, Act>({ state: {}, reducer: same });
      const [first, second] = copies.map((copy, i) =>
        copy.mount<Log, Act>(root, `slice${i}`, {
          state: [],
          reducer,
          effects: [lib.latest(`ask${i}`, async function* (_, { state, delay }) {
            await delay(1);
            yield act("length", state().length);
          })],
        })
      );
      assertThrows(() => lib.mount(root, "slice0", { state: 0, reducer: same }), Error, "in use");
      const lengths: number[] = [];
      lib.select(second, (log) => log.length).subscribe((length) => lengths.push(length));
      first.dispatch(act("ask0"));
      await root.idle();
      await first.dispose();
      for (const type of ["ask0", "ask1"]) root.dispatch(act(type));
      await root.idle();
      assertEquals(root.getState(), { slice0: ["length0"], slice1: ["length0", "length1"] });
      assertEquals(lengths, [1, 2]);
    }
  });

  it("has its store disposed by the other copy's resolver", async () => {
    const Store = lib.token("Store").of<sheaf.Store<number, Act>>();
    const both = app.createResolver([
      lib.singleton(Store, [], () => lib.createStore({ state: 0, reducer: (n: number) => n })),
    ]);
    const states = Array.fromAsync(both.get(Store));
    await both.dispose();
    assertEquals(await states, [0]);
  });
}

describe("a library's second copy of the package", () => {
  testWiring(sheaf, other);
  testEffects(sheaf, other);

  it("has its bindings drawn, and is named where its resolver cannot be", () => {
    const A = other.token("A").of<number>();
    const bindings = [other.value(A, 1), other.singleton(other.atStart(), [A], same)];
    const { nodes } = describeGraph(sheaf.createResolver(bindings));
    assertEquals(nodes.map(({ lifetime }) => lifetime), ["value", "singleton", "set"]);
    const theirs = other.createResolver(bindings);
    assertThrows(() => describeGraph(theirs), TypeError, "second copy of Sheaf");
  });

  it("runs its effects on the virtual time of a test store", async () => {
    await using store = timed(other.latest("a", async function* (_, context) {
      await other.take(context, "never", { timeout: 1000 });
      yield act("late");
    }));
    store.dispatch(act("a"));
    await store.advance(1000);
    assertEquals(store.output, [act("late")]);
  });
});

describe("a library's copy of the package, in an application that has the second", () => {
  testWiring(other, sheaf);
  testEffects(other, sheaf);
});

describe("a binding with a drain, in a resolver of the second copy", () => {
  const knowsDrain = readFileSync(join(SECOND_COPY, "src/wiring/binding.ts"), "utf8").includes(
    "drain",
  );

  it(knowsDrain ? "is drained" : "is refused, inside a scope too", async () => {
    const A = sheaf.token("A").of<unknown>();
    const Inner = sheaf.token("Inner").of<unknown>();
    let drained = 0;
    const binding = sheaf.singleton(Inner, [], fresh, { drain: () => drained++ });
    const inScope = sheaf.scope([], [binding]);
    const nested = sheaf.scope([], [
      sheaf.singleton(sheaf.atStart(), [inScope], (open) => open().get(Inner)),
    ]);
    const lists: sheaf.Bindings[] = [
      [binding, other.alias(A, Inner)],
      sheaf.defineModule("labelled", () => [binding, other.alias(A, Inner)])(),
      [other.singleton(A, [inScope], (open) => open().get(Inner))],
      [other.singleton(A, [sheaf.lazy(nested)], (open) => open()().start())],
    ];
    for (const bindings of lists) {
      if (knowsDrain) {
        await using app = other.createResolver(bindings);
        await app.get(A);
      } else assertThrows(() => other.createResolver(bindings), TypeError, "second copy of Sheaf");
    }
    assertEquals(drained, knowsDrain ? lists.length : 0);
  });
});
