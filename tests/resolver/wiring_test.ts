import {
  alias,
  allIntoSet,
  asyncProvider,
  type Bindings,
  construct,
  createResolver,
  decorate,
  defineModule,
  type Dependency,
  firstOf,
  intoMap,
  intoSet,
  lazy,
  optional,
  provider,
  providerMap,
  qualified,
  ResolveError,
  singleton,
  token,
  transient,
  value,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { survivors } from "../support/async.ts";
import {
  A,
  All,
  B,
  ByKey,
  C,
  D,
  fail,
  fresh,
  list,
  problems,
  range,
  resolve,
  same,
  tokens,
} from "../support/graph.ts";

describe("tokens", () => {
  it("are distinct even when they share a name", () => {
    const Other = token("A").of<unknown>();
    const app = resolve(value(A, 1), value(Other, 2));
    assertEquals([app.get(A), app.get(Other)], [1, 2]);
  });

  it("give the same qualified token for the same qualifier, of the same kind", () => {
    assertStrictEquals(qualified(A, "x"), qualified(A, "x"));
    assertStrictEquals(qualified(A, 1), qualified(A, 1));
    assert(qualified(A, 1) !== qualified(A, "1"));
    assertEquals(qualified(A, "x").name, "A:x");
    const app = resolve(value(intoSet(qualified(All, "x")), 1));
    assertEquals([[...app.get(qualified(All, "x"))], [...app.get(All)]], [[1], []]);
  });

  it("store nothing when they are resolved", () => {
    const before = Object.getOwnPropertyDescriptors(A);
    resolve(singleton(A, [], fresh)).get(A);
    assertEquals(Object.getOwnPropertyDescriptors(A), before);
  });

  it("let a map compare keys as a Map does", () => {
    const keys = [Date, Symbol("key"), 1, "1", NaN, undefined, {}];
    const map = resolve(keys.map((key, i) => value(intoMap(ByKey, key), i))).get(ByKey);
    assertEquals(keys.map((key) => map.get(key)), range(keys.length));
  });
});

describe("dependencies", () => {
  it("give an empty set or map when nothing contributes", () => {
    const app = resolve();
    assertEquals([app.get(All), app.get(ByKey), app.get(optional(All))], [
      new Set(),
      new Map(),
      new Set(),
    ]);
    assert(app.has(All));
  });

  it("give undefined for an unbound optional, also around a provider", () => {
    const app = resolve(
      value(A, 1),
      transient(C, [optional(A), optional(B), optional(provider(B))], list),
    );
    assertEquals(app.get(C), [1, undefined, undefined]);
  });

  it("build only the chosen side of firstOf", () => {
    const app = resolve(value(A, 1), singleton(B, [], fail));
    assertEquals([app.get(firstOf(A, B)), app.get(firstOf(C, A)), app.get(firstOf(A, C))], [
      1,
      1,
      1,
    ]);
    assertEquals(problems([alias(D, firstOf(A, B))]), ["missing: D B"]);
  });

  it("resolve a provider on each call, and a lazy once per injection", () => {
    let count = 0;
    const app = resolve(transient(A, [], () => ++count));
    const [next, first, second] = [app.get(provider(A)), app.get(lazy(A)), app.get(lazy(A))];
    assertEquals(count, 0);
    assertEquals([next(), next(), first(), first(), second()], [1, 2, 3, 3, 4]);
  });

  it("let a lazy remember undefined, but not a failure", () => {
    let count = 0;
    const get = resolve(transient(A, [], () => count++ ? undefined : fail())).get(lazy(A));
    assertThrows(get, ResolveError);
    assertEquals([get(), get(), count], [undefined, undefined, 2]);
  });

  it("build no entry of a providerMap until it is called", () => {
    const app = resolve(
      singleton(intoMap(ByKey, "a"), [], fresh),
      singleton(intoMap(ByKey, "b"), [], fail),
    );
    const map = app.get(providerMap(ByKey));
    assertEquals([...map.keys()], ["a", "b"]);
    assertStrictEquals(map.get("a")!(), map.get("a")!());
  });

  it("may close a cycle when deferred, and are checked all the same", () => {
    for (const dep of [provider(A), lazy(A), asyncProvider(A)] as Dependency[]) {
      assertEquals(resolve(singleton(A, [B], () => 1), singleton(B, [dep], same)).get(A), 1);
      assertEquals(problems([singleton(B, [dep], same)]), ["missing: B A"]);
    }
    assertEquals(
      resolve(singleton([A, intoMap(ByKey, 1)], [providerMap(ByKey)], (map) => map.size)).get(A),
      1,
    );
  });

  it("arrive in order, however many there are", () => {
    const T = tokens(20);
    for (const count of range(20)) {
      const app = resolve(
        T.map((each, i) => value(each, i)),
        transient(A, T.slice(0, count), list),
        singleton(B, T.slice(0, count), list),
      );
      assertEquals([app.get(A), app.get(B)], [range(count), range(count)]);
    }
  });
});

describe("bindings", () => {
  it("build a singleton on first use, once per resolver", () => {
    let count = 0;
    const bindings = [singleton(A, [], () => ++count)];
    const [one, two] = [resolve(bindings), resolve(bindings)];
    assertEquals(count, 0);
    assertEquals([one.get(A), two.get(A), one.get(A)], [1, 2, 1]);
  });

  it("give an alias whatever its dependency resolves to", () => {
    let count = 0;
    const app = resolve(
      transient(A, [], () => ++count),
      alias(B, A),
      singleton(C, [], fresh),
      alias(D, C),
    );
    assertEquals([app.get(B), app.get(B)], [1, 2]);
    assertStrictEquals(app.get(D), app.get(C));
  });

  it("construct a class from its dependencies", () => {
    class Pair {
      constructor(readonly a: unknown, readonly b: unknown) {}
    }
    assertEquals(
      resolve(value(A, 1), value(B, 2), transient(C, [A, B], construct(Pair))).get(C),
      new Pair(1, 2),
    );
  });

  it("are not changed by later changes to their arguments", () => {
    const deps: Dependency[] = [A];
    const binding = transient(B, deps, list);
    deps.push(C);
    assertEquals(resolve(value(A, 1), binding).get(B), [1]);
  });

  it("treat falsy results as values: cached, and present", () => {
    for (const result of [undefined, null, 0, "", false, NaN]) {
      let runs = 0;
      const app = resolve(
        singleton(A, [], () => (runs++, result)),
        value(B, result),
        value(C, "other"),
      );
      assertEquals([app.get(A), app.get(firstOf(A, C)), app.get(firstOf(B, C))], [
        result,
        result,
        result,
      ]);
      assertEquals([runs, app.has(A), app.has(B), app.has(D)], [1, true, true, false]);
    }
  });
});

describe("collections", () => {
  it("keep list order, sorted stably by order, with equal elements collapsed", () => {
    const app = resolve(
      value(intoSet(All, { order: 1 }), "last"),
      value(intoSet(All), "a"),
      value(allIntoSet(All), ["b", "a", "c"]),
      value(allIntoSet(All, { order: -Infinity }), ["first"]),
      value(intoSet(All, { order: -Infinity }), "second"),
    );
    assertEquals([...app.get(All)], ["first", "second", "a", "b", "c", "last"]);
  });

  it("leave the lifetime to each contribution", () => {
    const app = resolve(singleton(intoSet(All), [], fresh), transient(intoSet(All), [], fresh));
    const [first, second] = [[...app.get(All)], [...app.get(All)]];
    assertEquals([first[0] === second[0], first[1] === second[1]], [true, false]);
  });

  it("hide what one consumer does from another", () => {
    const app = resolve(value([intoSet(All), intoMap(ByKey, "a")], 1));
    for (const dep of [All, ByKey, providerMap(ByKey)] as Dependency[]) {
      (app.get(dep) as Set<unknown>).clear();
      assertEquals((app.get(dep) as Set<unknown>).size, 1);
    }
  });

  it("give every consumer the elements of a one-shot iterator", () => {
    const app = resolve(singleton(allIntoSet(All), [], () => [1, 2].values()));
    assertEquals([[...app.get(All)], [...app.get(All)]], [[1, 2], [1, 2]]);
  });

  it("hold one instance of a singleton that a preset puts in several places", () => {
    const preset = (name: string) => [intoSet(All), intoMap(ByKey, name)] as const;
    const app = resolve(singleton([A, preset("a")], [], fresh));
    assertStrictEquals([...app.get(All)][0], app.get(A));
    assertStrictEquals(app.get(ByKey).get("a"), app.get(A));
  });
});

describe("modules", () => {
  const add = defineModule("add", (..._: unknown[]) => [transient(intoSet(All), [], fresh)]);
  const count = (...bindings: Bindings) => resolve(bindings).get(All).size;

  it("nest to any depth, and skip false, null and undefined", () => {
    let nested: Bindings = [value(A, 1), false, null, undefined];
    for (let i = 0; i < 50_000; i++) nested = [nested, nested];
    assertEquals(resolve(nested).get(A), 1);
  });

  it("count calls with the same arguments once, even when spread", () => {
    const options = {};
    assertEquals(count(add(), ...add(), add(NaN, options), add(NaN, options)), 2);
  });

  it("count each call with other arguments", () => {
    assertEquals(count(add({}), add({}), add(0), add(-0), add(), add(undefined)), 6);
  });

  it("count a repeated module once, whatever it passes to those inside it", () => {
    const outer = defineModule("outer", () => [add({}), add()]);
    assertEquals(count(outer(), outer(), add()), 2);
  });

  it("tell apart two modules of one name", () => {
    assertEquals(
      count(add(), defineModule("add", () => [transient(intoSet(All), [], fresh)])()),
      2,
    );
  });

  it("count the same binding object once, in any module", () => {
    const binding = transient([A, intoSet(All)], [], fresh);
    assertEquals(count(binding, [binding], defineModule("again", () => [binding])()), 1);
  });
});

describe("the members of a set", () => {
  it("are all wrapped by a binding that maps them into a second set", () => {
    const Wrapped = token("Wrapped").setOf<string>();
    const app = createResolver([
      value(intoSet(All), "rye"),
      singleton(allIntoSet(Wrapped), [All], (all) => [...all].map((each) => `(${each})`)),
      value(intoSet(All), "oats"),
    ]);
    assertEquals([...app.get(Wrapped)], ["(rye)", "(oats)"]);
  });

  it("cannot be decorated together", () => {
    assertThrows(() => decorate(All as never, [], same), TypeError, 'the set "All"');
  });

  it("can share a function that returns their targets", () => {
    const format = (name: string) => [intoSet(All), intoMap(ByKey, name)] as const;
    const app = createResolver([value(format("csv"), "a,b"), value(format("tsv"), "a\tb")]);
    assertEquals([app.get(All).size, app.get(ByKey).get("csv")], [2, "a,b"]);
  });
});

describe("a logger", () => {
  it("is named after its consumer by a bound function that takes the name", () => {
    const LogFor = token("LogFor").of<(name: string) => (line: string) => string>();
    const Users = token("Users").of<string>();
    const app = createResolver([
      value(LogFor, (name) => (line) => `${name}: ${line}`),
      singleton(Users, [LogFor], (logFor) => logFor(Users.name)("ready")),
    ]);
    assertEquals(app.get(Users), "Users: ready");
  });
});

describe("a qualified token", () => {
  it("is kept for as long as the token that it qualifies", async () => {
    const refs = range(100).map((id) => new WeakRef(qualified(A, `request ${id}`)));
    assertEquals(await survivors(refs), 100);
  });
});
