import {
  alias,
  allIntoSet,
  asyncSingleton,
  type Bindings,
  construct,
  createResolver,
  defineModule,
  fallback,
  GraphError,
  importFrom,
  intoMap,
  intoSet,
  optional,
  override,
  provider,
  providerMap,
  qualified,
  ResolveError,
  type Resolver,
  singleton,
  token,
  transient,
  value,
} from "@sheaf/sheaf";
import {
  assert,
  assertEquals,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  A,
  All,
  B,
  ByKey,
  C,
  D,
  fail,
  fresh,
  graphError,
  list,
  problems,
  resolve,
  same,
} from "../support/graph.ts";

const inModule = (name: string, ...bindings: Bindings) => defineModule(name, () => bindings)();

describe("the graph check", () => {
  it("suggests a fallback where a scope's input is already bound", () => {
    const error = assertThrows(() => resolve(value(A, 1)).scope([A], []), GraphError, "input");
    assertStringIncludes(error.message, "use fallback(A)");
    assertEquals(resolve(value(fallback(A), 1)).scope([A], [])(2).get(A), 2);
  });

  it("lists all problems of all bindings, used or not, and runs no factory", () => {
    assertEquals(
      problems([
        singleton(A, [B], fail),
        singleton(C, [C], fail),
        value(D, 1),
        value(D, 2),
        value(intoMap(ByKey, 1), 1),
        value(intoMap(ByKey, 1), 2),
      ]).sort(),
      ["cycle: C C", "duplicate-key: ByKey", "duplicate: D", "missing: A B"],
    );
  });

  it("reads from what was asked for down to what broke, with modules and hints", () => {
    const [Checkout, Invoices, Audit, Clock] = ["Checkout", "Invoices", "Audit", "Clock"].map((
      name,
    ) => token(name).of<unknown>());
    const Exporters = token("Exporters").mapOf<string, number>();
    const { name, message } = graphError([
      inModule("billing", singleton(Invoices, [Clock], same)),
      inModule(
        "shop",
        singleton(Checkout, [Invoices], same),
        inModule("audit", singleton(Audit, [Clock], same)),
      ),
      value(qualified(Clock, "utc"), 0),
      inModule("reports", value(intoMap(Exporters, "csv"), 1)),
      inModule("legacy", value(intoMap(Exporters, "csv"), 2)),
    ]);
    assertEquals(`${name}: ${message}`.split("\n"), [
      "GraphError: Cannot create resolver: 2 problems",
      "",
      'Missing binding: "Clock"',
      "  Checkout (shop) -> Invoices (billing) -> Clock",
      "  Also needed by: Audit (audit)",
      '  Hint: "Clock:utc" is bound',
      "",
      'Duplicate key: "csv" in "Exporters"',
      '  Bound in module "reports" and in module "legacy"',
      '  Hint: use override(intoMap(Exporters, "csv")) to replace an entry',
    ]);
  });

  it("counts a fault once, however many paths reach it", () => {
    const diamond = [singleton(B, [D], same), singleton(A, [B, C], list), singleton(C, [D], same)];
    assertEquals(problems(diamond), ["missing: A B D"]);
    assertEquals(problems([diamond, singleton(D, [A], same)]), ["cycle: B D A B"]);
    assertEquals(problems([value(A, 1), value(A, 2), value(A, 3), alias(B, A)]), ["duplicate: A"]);
  });

  it("checks the needs of both sides of a duplicate", () => {
    assertEquals(problems([alias(A, B), alias(A, C)]).sort(), [
      "duplicate: A",
      "missing: A B",
      "missing: A C",
    ]);
  });

  it("finds cycles through sets, maps and optionals", () => {
    assertEquals(problems([singleton(A, [All], same), singleton(intoSet(All), [A], same)]), [
      "cycle: A All A",
    ]);
    assertEquals(problems([singleton([A, intoMap(ByKey, 1)], [ByKey], same)]), [
      "cycle: A ByKey A",
    ]);
    assertEquals(problems([singleton(A, [optional(A)], same)]), ["cycle: A A"]);
  });

  it("gives a hint where it is true", () => {
    const cases: [Bindings, string][] = [
      [
        [alias(B, A), value(token("A").of<number>(), 1)],
        'Hint: a different token named "A" is bound',
      ],
      [[alias(B, qualified(A, "x")), value(A, 1)], 'Hint: "A" is bound'],
      [[alias(B, qualified(A, "x")), value(qualified(A, "y"), 1)], 'Hint: "A:y" is bound'],
      [[singleton(A, [B], same), alias(B, A)], "Hint: provider(B) in A would break the cycle"],
      [[asyncSingleton(A, [A], same)], "Hint: asyncProvider(A)"],
      [[value(A, 1), value(A, 2)], "Hint: use override(A)"],
    ];
    for (const [bindings, hint] of cases) assertStringIncludes(graphError(bindings).message, hint);
  });

  it("gives no hint where none is true", () => {
    const cases: Bindings[] = [
      [alias(B, A), value(token("A:x").of<number>(), 1)],
      [alias(A, B), alias(B, A)],
      [value(A, 1), value(override(A), 2), value(override(A), 3)],
    ];
    for (const bindings of cases) assert(!graphError(bindings).message.includes("Hint"));
  });

  it("keeps names and keys on their line", () => {
    const Odd = token("a\nHint: \x1b[2J").mapOf<unknown, number>();
    for (const key of ["b\nc", Symbol("d\ne"), Object.create(null)]) {
      const { message } = graphError([
        inModule("f\ng", value(intoMap(Odd, key), 1), value(intoMap(Odd, key), 2)),
      ]);
      assertEquals([message.split("\n").length, message.includes("\x1b")], [5, false]);
    }
  });
});

describe("a failed request", () => {
  it("gives the path and the original cause, and is tried again", () => {
    const cause = new Error("No route");
    let tries = 0;
    const app = resolve(
      inModule("top", singleton(A, [B], same)),
      transient(B, [C], same),
      singleton(C, [], () => tries++ ? "ok" : fail(cause)),
    );
    const error = assertThrows(() => app.get(A), ResolveError);
    assertEquals([error.name, error.path], ["ResolveError", ["A", "B", "C"]]);
    assertEquals(error.message, 'Cannot resolve "A": "C" failed: No route\n  A (top) -> B -> C');
    assertStrictEquals(error.cause, cause);
    assertEquals(app.get(A), "ok");
  });

  it("keeps the path through collections and providers, whatever was thrown", () => {
    const app = resolve(
      singleton(A, [All], same),
      singleton(intoSet(All), [provider(ByKey)], (get) => get()),
      singleton([B, intoMap(ByKey, 1)], [], () => fail(null)),
    );
    const error = assertThrows(() => app.get(A), ResolveError);
    assertEquals([error.path, error.cause], [["A", "All", "ByKey", "B"], null]);
  });

  it("names the contribution that fails in a set which was built before", () => {
    let runs = 0;
    const app = resolve(
      value(intoSet(All), "first"),
      transient([B, intoSet(All)], [], () => ++runs === 3 ? fail() : runs),
    );
    assertEquals([app.get(All), app.get(All)], [new Set(["first", 1]), new Set(["first", 2])]);
    assertEquals(assertThrows(() => app.get(All), ResolveError, "Boom").path, ["All", "B"]);
    assertEquals(app.get(All), new Set(["first", 4]));
  });

  it("names what is unbound", () => {
    const error = assertThrows(() => resolve().get(provider(A)), ResolveError, '"A" is not bound');
    assertEquals(error.path, ["A"]);
  });

  it("refuses a singleton that asks for itself while it is built", () => {
    const app = resolve(singleton(A, [provider(B)], (get) => get()), singleton(B, [A], same));
    assertEquals(assertThrows(() => app.get(A), ResolveError, "asks for itself").path, [
      "A",
      "B",
      "A",
    ]);
  });

  it("is a ResolveError even when a transient asks for itself for ever", () => {
    const app = resolve(transient(A, [provider(A)], (get) => [get()]));
    assertThrows(() => app.get(A), ResolveError);
  });

  it("never gives an empty set in place of an iterator that threw", () => {
    const app = resolve(singleton(allIntoSet(All), [], function* () {
      yield fail();
    }));
    assertThrows(() => app.get(All), ResolveError, "Boom");
    assertThrows(() => app.get(All), ResolveError, "cannot start again");
  });

  it("does not come of a result that throws on being asked for its disposer", () => {
    const strict = new Proxy({}, { get: () => fail() });
    assert(resolve(singleton(A, [], () => strict)).get(A) === strict);
  });

  it("names a contribution to allIntoSet that is not iterable", () => {
    const app = resolve(value(allIntoSet(All), 1 as never));
    assertEquals(assertThrows(() => app.get(All), ResolveError, "iterable").path, ["All"]);
  });
});

describe("a wrong argument", () => {
  const nothing = undefined as never;
  const mail = defineModule("mail", () => []);
  const cases: [string, () => unknown, ...string[]][] = [
    [
      "an undefined dependency",
      () => singleton(A, [B, nothing], fresh),
      'singleton "A"',
      "index 1",
      "import cycle",
    ],
    [
      "an undefined target",
      () => value([A, nothing], 1 as never),
      "bind value",
      "index 1",
      "import cycle",
    ],
    ["an undefined token to wrap", () => provider(nothing), "provider", "import cycle"],
    ["an undefined token to get", () => resolve().get(nothing), "resolve", "import cycle"],
    [
      "a module passed uncalled",
      () => createResolver([[], [mail as never]]),
      "bindings[1][0]",
      '"mail"',
      "call the module",
    ],
    ["a module in place of the list", () => createResolver(mail as never), "call the module"],
    [
      "a module that returns nothing",
      defineModule("empty", () => nothing),
      'module "empty"',
      "array",
    ],
    ["a zero among the bindings", () => createResolver([0 as never]), "bindings[0]", "is 0"],
    ["a set bound directly", () => value(All as never, 1 as never), 'set "All"', "intoSet"],
    ["a map bound directly", () => singleton(ByKey as never, [], fail), 'map "ByKey"', "intoMap"],
    ["a token with no type", () => value(token("A") as never, 1 as never), ".of()"],
    ["a plain token as a set", () => intoSet(A as never), "intoSet", 'token "A"'],
    ["a set as a map", () => providerMap(All as never), "providerMap", 'set "All"'],
    [
      "a set contribution to override",
      () => override(intoSet(All)),
      "override",
      "a token or a map entry",
    ],
    ["no targets", () => value([], 1 as never), "empty"],
    ["no list of dependencies", () => singleton(A, fresh as never, nothing), '"A"', "array"],
    ["no factory", () => transient(A, [], nothing), '"A"', "factory"],
    [
      "a wrong disposer",
      () => singleton(A, [], fresh, { dispose: true as never }),
      '"A"',
      "dispose",
    ],
    ["a disposer in place of options", () => singleton(A, [], fresh, fresh as never), "options"],
    ["an order that is NaN", () => intoSet(All, { order: NaN }), "order", "NaN"],
    ["a wrong qualifier", () => qualified(A, {} as never), "qualifier"],
    ["no class", () => construct(nothing), "class", "import cycle"],
    ["a set as a scope's input", () => resolve().scope([All as never], []), "input", 'set "All"'],
    ["too few inputs", () => (resolve().scope([A], []) as () => unknown)(), '"A"'],
    ["no resolver", () => importFrom({} as never, []), "a resolver"],
  ];
  for (const [name, call, ...words] of cases) {
    it(`is a TypeError at the call: ${name}`, () => {
      const { message } = assertThrows(call, TypeError, "Cannot ");
      for (const word of words) assertStringIncludes(message, word);
    });
  }
});

describe("a provider of a disposed resolver", () => {
  it("is refused alike inside the factory of a stranger, a sibling or a parent", () => {
    const attempt = (parent: Resolver) => {
      const other = parent.child([value(A, 1)]);
      const get = other.get(provider(A));
      other.dispose();
      return assertThrows(get, ResolveError, "disposed").message;
    };
    const root: Resolver = resolve(singleton(C, [], () => attempt(root)));
    const inFactory = [singleton(B, [], () => attempt(root))];
    const inside = [resolve(inFactory).get(B), root.child(inFactory).get(B), root.get(C)];
    assertEquals(inside, Array(3).fill(attempt(root)));
  });
});
