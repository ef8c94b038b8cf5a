// Each test meets a hint, does what it says, and sees that the fault ends.

import * as sheaf from "@sheaf/sheaf";
import {
  alias,
  asyncProvider,
  asyncSingleton,
  atStart,
  type Bindings,
  decorate,
  defineModule,
  fallback,
  GraphError,
  importFrom,
  intoMap,
  intoSet,
  override,
  provider,
  qualified,
  ResolveError,
  type Resolver,
  scope,
  singleton,
  stopTimeout,
  token,
  transient,
  value,
  without,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { bundle } from "../support/bundle.ts";
import {
  A,
  All,
  B,
  ByKey,
  C,
  D,
  fresh,
  graphError,
  list,
  range,
  resolve,
  same,
} from "../support/graph.ts";

const hintsOf = (bindings: Bindings, parent?: Resolver) =>
  [...graphError(bindings, parent).message.matchAll(/Hint: (.*)/g)].map(([, hint]) => hint);
const open = (opener: unknown, ...inputs: unknown[]) =>
  (opener as (...inputs: unknown[]) => Resolver)(...inputs);

const NOT_WHILE =
  "would break the cycle, but must not be called while its factory, or another in the cycle, runs";

describe("the hint for a cycle", () => {
  it("puts a provider on an edge", () => {
    assertEquals(hintsOf([singleton(A, [B], list), singleton(B, [A], list)]), [
      `provider(A) in B ${NOT_WHILE}`,
    ]);
    const app = resolve(singleton(A, [B], list), singleton(B, [provider(A)], same));
    assert((app.get(B) as () => unknown)() === app.get(A));
  });

  it("passes over aliases, collections and what a decorator wraps", () => {
    const rest = [alias(intoSet(All), B), alias(B, A), decorate(A, [], same)];
    assertEquals(hintsOf([singleton(A, [All], list), rest]), [`provider(All) in A ${NOT_WHILE}`]);
    const app = resolve(singleton(A, [provider(All)], same), rest);
    assertEquals((app.get(A) as () => Set<unknown>)().size, 1);
  });

  it("prefers a consumer that is no async singleton, in either order", async () => {
    const Config = token("Config").of<string>();
    const Http = token("Http").of<{ get(): string; hook(): Promise<string> }>();
    const config = asyncSingleton(Config, [Http], (http) => Promise.resolve(http.get()));
    const http = singleton(Http, [Config], same as never);
    for (const bindings of [[config, http], [http, config]]) {
      assertEquals(hintsOf(bindings), [`asyncProvider(Config) in Http ${NOT_WHILE}`]);
    }
    const app = resolve(
      config,
      singleton(Http, [asyncProvider(Config)], (hook) => ({ get: () => "fetched", hook })),
    );
    await app.start();
    assertEquals(await app.get(Http).hook(), "fetched");
  });

  it("takes an async singleton where there is no other", async () => {
    const first = asyncSingleton(A, [B], list);
    assertEquals(hintsOf([first, asyncSingleton(B, [A], list)]), [
      `asyncProvider(A) in B ${NOT_WHILE}`,
    ]);
    const app = resolve(first, asyncSingleton(B, [asyncProvider(A)], same));
    await app.start();
    assert(await (app.get(B) as () => unknown)() === app.get(A));
  });

  it("turns an override that asks for its own place into a decorator", () => {
    assertEquals(hintsOf([value(A, 1), singleton(override(A), [A], list)]), [
      "to wrap another binding of A, use decorate(A, …)",
    ]);
    assertEquals(resolve(value(A, 1), decorate(A, [], list)).get(A), [1]);
  });

  it("takes a decorator's own target out of its list", () => {
    assertEquals(hintsOf([value(A, 1), decorate(A, [A], list)]), [
      "a decorator of A need not list it as a dependency",
    ]);
    assertEquals(resolve(value(A, 1), decorate(A, [], list)).get(A), [1]);
  });
});

describe("the hint for a missing binding", () => {
  it("names the consumer whose scope binds it, at any depth", () => {
    const request = () => [singleton(B, [A], list)];
    const server = (...bindings: Bindings) =>
      defineModule("server", () => [singleton(C, [scope([A], bindings)], same)])();
    const hint = 'the scope of C (server) binds "A", so ask for it in there';
    assertEquals(hintsOf([server(), request()]), [hint]);
    assertEquals(hintsOf([singleton(D, [scope([], server())], same), request()]), [hint]);
    assertEquals(hintsOf(request(), resolve(server())), [hint]);
    assertThrows(() => resolve(server()).get(A), ResolveError, hint);
    assertEquals(open(resolve(server(request())).get(C), 1).get(B), [1]);
    assertEquals(hintsOf([server(), value(override(C), 0), request()]), []);
  });

  it("names four variants at most, each of which can be had", () => {
    const variants = range(9).map((n) => value(qualified(A, n), n));
    assertEquals(hintsOf([alias(B, A), variants]), range(4).map((n) => `"A:${n}" is bound`));
    assertEquals(resolve(alias(B, qualified(A, 3)), variants).get(B), 3);
  });

  it("gives a decorator something to wrap", () => {
    assertEquals(hintsOf([decorate(A, [], list)]), ["a decorator needs a binding to wrap"]);
    assertEquals(resolve(decorate(A, [], list), value(A, 1)).get(A), [1]);
  });
});

describe("the hint for a token that is written twice", () => {
  const declare = () => token("Db").of<unknown>();
  const [Db, Pasted] = [declare(), declare()];
  const hintFor = (name: string) =>
    `a different token named "${name}" is bound. If token("Db") is written twice, keep one and ` +
    "import it. Otherwise a file has run again, or a package is installed twice";
  const real = value(Db, "real");
  const uses: [where: string, use: (db: typeof Db) => unknown][] = [
    ["get", (db) => resolve(real).get(db)],
    ["a dependency", (db) => resolve(real, alias(A, db)).get(A)],
    ["importFrom", (db) => resolve(importFrom(resolve(real), [db])).get(db)],
    ["a decorator", (db) => resolve(real, decorate(db, [], same)).get(db)],
    ["an override", (db) => resolve(value(Db, 0), value(override(db), "real")).get(db)],
    [
      "a child's override",
      (db) => resolve(value(Db, 0)).child([value(override(db), "real")]).get(db),
    ],
    [
      "an override for a scope",
      (db) => {
        const consumer = singleton(A, [scope([], [value(Db, 0)])], same);
        return open(resolve(consumer, value(override(db), "real")).get(A)).get(db);
      },
    ],
    ["without", (db) => resolve(without([value(Db, 0)], db), real).get(db)],
  ];
  for (const [where, use] of uses) {
    it(`keeps one of the two, for ${where}`, () => {
      assertThrows(() => use(Pasted), Error, hintFor("Db"));
      assertEquals(use(Db), "real");
    });
  }

  it("names the token that a qualified one comes from", () => {
    const app = resolve(value(qualified(Db, "replica"), 1));
    assertThrows(() => app.get(qualified(Pasted, "replica")), ResolveError, hintFor("Db:replica"));
    assertEquals(app.get(qualified(Db, "replica")), 1);
  });
});

describe("the hint for a binding in the place of its target", () => {
  const hintOf = (call: () => unknown) =>
    /but is an \w+(?: \((.*)\))?$/.exec(assertThrows(call, TypeError).message)![1];
  const entry = intoMap(ByKey, "a");

  it("marks the target as an override", () => {
    assertEquals(
      hintOf(() => override(value(A, "fake") as never)),
      "mark the binding's target, as in value(override(A), …)",
    );
    assertEquals(resolve(value(A, "real"), value(override(A), "fake")).get(A), "fake");
  });

  it("marks the target as a fallback, in a module's result too", () => {
    assertEquals(
      hintOf(() => fallback([singleton([intoSet(All), entry], [], fresh)] as never)),
      `mark the binding's target, as in singleton(fallback(intoMap(ByKey, "a")), …)`,
    );
    const byDefault = singleton([intoSet(All), fallback(entry)], [], fresh);
    assertEquals(resolve(byDefault, value(entry, 1)).get(ByKey).get("a"), 1);
  });

  it("passes the target to decorate", () => {
    assertEquals(
      hintOf(() => decorate(value(A, 1) as never, [], same)),
      "pass the binding's target, as in decorate(A, …)",
    );
    assertEquals(resolve(value(A, 1), decorate(A, [], list)).get(A), [1]);
  });

  it("spreads a module's result for without", () => {
    const auth = defineModule("auth", () => [value(A, 1)]);
    assertEquals(
      hintOf(() => without([auth()], auth() as never)),
      "spread the bindings, as in without(all, ...module())",
    );
    assertEquals(without([auth()], ...auth()), []);
  });

  it("is absent for a binding that cannot be marked so", () => {
    const bindings = [value(intoSet(All), 1), decorate(A, [], same), value(override(A), 1)];
    for (const each of bindings) assertEquals(hintOf(() => override(each as never)), undefined);
  });
});

describe("the hint for a duplicate", () => {
  const imported = (n: number) => importFrom(resolve(value(A, n)), [A]);

  it("overrides a binding, a fallback, an ancestor's, an import or an entry", () => {
    const hint = ["use override(A) to replace a binding"];
    for (const first of [value(A, 1), imported(1)]) {
      assertEquals([hintsOf([first, value(A, 2)]), hintsOf([value(A, 2), first])], [hint, hint]);
      assertEquals(resolve(first, value(override(A), 2)).get(A), 2);
      assertEquals(hintsOf([value(A, 2)], resolve(first)), hint);
      assertEquals(resolve(first).child([value(override(A), 2)]).get(A), 2);
    }
    assertEquals(hintsOf([value(fallback(A), 1), value(fallback(A), 2)]), hint);
    assertEquals(resolve(value(fallback(A), 1), value(override(A), 2)).get(A), 2);
    const entry = intoMap(ByKey, "a");
    assertEquals(hintsOf([value(entry, 1), value(entry, 2)]), [
      'use override(intoMap(ByKey, "a")) to replace an entry',
    ]);
    assertEquals(resolve(value(entry, 1), value(override(entry), 2)).get(ByKey).get("a"), 2);
  });

  it("makes a fallback of what an input or an import replaces", () => {
    const consumer = singleton(B, [scope([A], [])], same);
    assertEquals(hintsOf([value(A, 1), consumer]), [
      "use fallback(A) for a binding that the input replaces",
    ]);
    assertEquals(open(resolve(value(fallback(A), 1), consumer).get(B), 2).get(A), 2);
    assertEquals(hintsOf(imported(2), resolve(value(A, 1))), [
      "use fallback(A) for a binding that the import replaces",
    ]);
    assertEquals(resolve(value(fallback(A), 1)).child(imported(2)).get(A), 2);
  });

  it("is absent where neither can be marked", () => {
    const inner = singleton(C, [scope([A], [])], same);
    assertEquals(hintsOf([...imported(1), ...imported(2)]), []);
    assertEquals(hintsOf([singleton(B, [scope([A, A], [])], same)]), []);
    assertEquals(hintsOf([singleton(B, [scope([A], [inner])], same)]), []);
    assertEquals(hintsOf([inner], resolve(value(fallback(A), 1), value(override(A), 2))), []);
  });

  it("lists a module once, or defines it", () => {
    const network = () => [singleton(A, [], fresh)];
    assertStringIncludes(
      hintsOf([network(), network()])[0],
      "list it once or wrap it in defineModule",
    );
    const defined = defineModule("network", network);
    for (const app of [resolve(network()), resolve(defined(), defined())]) {
      assertEquals(app.get(A), {});
    }
  });

  it("leaves an ancestor's singleton out of the child, or out of the ancestor", () => {
    const shared = singleton(A, [], fresh);
    const app = resolve(shared);
    assertEquals(hintsOf([shared], app), [
      "leave it out of the child to share the ancestor's instance, or out of the ancestor to give each child its own",
    ]);
    assert(app.child([]).get(A) === app.get(A));
    const open = resolve().scope([], [shared]);
    assert(open().get(A) !== open().get(A));
    const entry = singleton(intoMap(ByKey, "a"), [], fresh);
    assertStringIncludes(graphError([entry], resolve(entry)).message, 'binding: ByKey["a"]');
  });

  it("keeps one stopTimeout in each resolver", () => {
    assertEquals(hintsOf([stopTimeout(1), stopTimeout(2)]), [
      "list one stopTimeout in each resolver",
    ]);
    assert(resolve(stopTimeout(1)).child([stopTimeout(2), value(A, 1)]).has(A));
  });
});

describe("the hint for an unused override", () => {
  const fake = value(override(A), "fake");
  const IN_THERE =
    "to replace an input, or what a later child or scope binds, list the override in there";

  it("lists it in the child or the scope", () => {
    assertEquals(hintsOf([fake]), [IN_THERE]);
    const app = resolve(singleton(B, [scope([A], [fake])], same));
    const resolvers = [
      app.child([value(A, "real"), fake]),
      app.scope([], [value(A, "real"), fake])(),
      open(app.get(B), "input"),
    ];
    assertEquals(resolvers.map((each) => each.get(A)), ["fake", "fake", "fake"]);
  });

  it("lists it in the ancestor whose binding asks for the scope", () => {
    const consumer = singleton(B, [scope([], [value(A, "real")])], same);
    assertEquals(hintsOf([fake], resolve(consumer)), [
      IN_THERE,
      "to reach the scope of an ancestor's binding, list it in that ancestor",
    ]);
    assertEquals(open(resolve(consumer, fake).child([]).get(B)).get(A), "fake");
  });
});

describe("the hint for what without does not match", () => {
  const reasonOf = (call: () => unknown) =>
    assertThrows(call, TypeError).message.split("matches nothing in the bindings")[1];

  it("gives both calls of a module the same object", () => {
    const logging = defineModule("logging", (options: object) => [value(A, options)]);
    assertEquals(
      reasonOf(() => without([logging({ level: 1 })], ...logging({ level: 1 }))),
      " (two object literals are different arguments: give both calls the same object)",
    );
    const options = { level: 1 };
    assertEquals(without([logging(options)], ...logging(options)), []);
    assertEquals(reasonOf(() => without([value(B, 1)], ...logging({}))), "");
  });

  it("passes the listed binding, or defines the module", () => {
    const logging = () => [value(A, 1)];
    assertStringIncludes(
      reasonOf(() => without(logging(), ...logging())),
      "pass the listed one, or use defineModule",
    );
    const [listed, defined] = [logging(), defineModule("logging", logging)];
    assertEquals([without(listed, ...listed), without(defined(), ...defined())], [[], []]);
  });
});

describe("the hint for a wrong argument", () => {
  // deno-lint-ignore no-explicit-any
  const loose = sheaf as any;
  const module = () => [value(A, 1)];
  const cases: [hint: string, wrong: () => unknown, mended: () => Bindings][] = [
    [
      "finish the token with .of()",
      () => loose.value(token("A"), 1),
      () => [value(token("A").of(), 1)],
    ],
    ["contribute to it with intoSet", () => loose.value(All, 1), () => [value(intoSet(All), 1)]],
    [
      "name an entry with intoMap",
      () => loose.value(ByKey, 1),
      () => [value(intoMap(ByKey, 1), 1)],
    ],
    ["(call it)", () => loose.value(atStart, 1), () => [value(atStart(), 1)]],
    ["list both targets", () => loose.atStart(A), () => [value([A, atStart()], 1)]],
    ["call the module", () => loose.createResolver([module]), () => [module()]],
    ["a module may lack its return", () => loose.createResolver(undefined), module],
    ["an import cycle can leave it undefined", () => loose.value(undefined, 1), module],
    [
      "bind it to [Member, intoSet(All)], and pass Member here",
      () => loose.override(intoSet(All)),
      () => [value([A, intoSet(All)], 1), value(override(A), 2)],
    ],
  ];
  for (const [hint, wrong, mended] of cases) {
    it(`says ${hint}`, () => {
      assertThrows(wrong, TypeError, hint);
      assert(resolve(mended()).has(All));
    });
  }

  it("says to call atStart in a minified bundle, and of no other function", async () => {
    const minified = { exports: {} as typeof loose };
    new Function("module", (await bundle("atStart, value", "cjs")).code)(minified);
    const { atStart, value } = minified.exports;
    assert(atStart.name !== "atStart");
    assertThrows(() => value(atStart, 1), TypeError, "(call it)");
    assert(!assertThrows(() => value(Map, 1), TypeError).message.includes("call it"));
  });

  it("says to install one copy, whose resolver then serves", async () => {
    const copy = { exports: {} as typeof sheaf };
    new Function("module", (await bundle("createResolver", "cjs")).code)(copy);
    const theirs = copy.exports.createResolver([value(A, 1)]);
    assertThrows(() => importFrom(theirs, [A]), TypeError, "install only one");
    assertEquals(resolve(importFrom(resolve(value(A, 1)), [A])).get(A), 1);
  });
});

describe("the hint for an async singleton that has not started", () => {
  it("uses getAsync, or start", async () => {
    const bindings = [asyncSingleton(A, [], () => 1), transient(B, [A], list)];
    const [one, other] = [resolve(bindings), resolve(bindings)];
    assertThrows(() => one.get(B), ResolveError, "use getAsync, or await start() first");
    await other.start();
    assertEquals([await one.getAsync(B), other.get(B)], [[1], [1]]);
  });
});

describe("a token that only resembles a bound one", () => {
  it("gets a hint from get and from importFrom", () => {
    const app = resolve(value(A, 1));
    const Reloaded = token("A").of<number>();
    const hint = 'Hint: a different token named "A" is bound';
    assertThrows(() => app.get(Reloaded), ResolveError, hint);
    assertThrows(() => importFrom(app, [Reloaded]), GraphError, hint);
    assertThrows(() => app.get(qualified(A, "x")), ResolveError, 'Hint: "A" is bound');
    assert(!assertThrows(() => app.get(B), ResolveError).message.includes("Hint"));
  });
});
