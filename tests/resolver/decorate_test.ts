import {
  alias,
  asyncSingleton,
  type Binding,
  type Bindings,
  decorate,
  defineModule,
  fallback,
  importFrom,
  intoMap,
  intoSet,
  optional,
  override,
  type Place,
  provider,
  providerMap,
  ResolveError,
  type Resolver,
  singleton,
  type Token,
  transient,
  value,
  without,
} from "@sheaf/sheaf";
import { describeGraph } from "@sheaf/sheaf/graph";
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
  disposables,
  fail,
  fresh,
  graphError,
  list,
  problems,
  resolve,
  same,
  tokens,
} from "../support/graph.ts";

const wrap = (target: Place<unknown, string, "plain">, name: string) =>
  decorate(target, [], (inner) => `${name}(${inner})`);
const entry = intoMap(ByKey, "a");
const places = [A, intoSet(All), entry] as const;
const view = (app: Resolver) => [app.get(A), ...app.get(All), app.get(ByKey).get("a")];

describe("decorate", () => {
  it("wraps whichever binding wins, wherever either stands, the first listed innermost", () => {
    const app = resolve(
      wrap(A, "x"),
      value(fallback(A), "weak"),
      value(override(A), "fake"),
      wrap(A, "y"),
    );
    assertEquals([app.get(A), app.child([wrap(A, "z")]).get(A)], ["y(x(fake))", "z(y(x(fake)))"]);
  });

  it("reaches all the places of an owner, and goes outside that at any other place", () => {
    const app = resolve(wrap(entry, "entry"), value(places, 1), wrap(A, "owner"));
    assertEquals(view(app), ["owner(1)", "owner(1)", "entry(owner(1))"]);
    assertEquals(app.get(providerMap(ByKey)).get("a")!(), "entry(owner(1))");
    const replaced = app.child([value([B, override(A)], 2), wrap(B, "new")]);
    assertEquals(view(replaced), ["owner(new(2))", "owner(new(2))", "entry(owner(new(2)))"]);
  });

  const lasting: Record<string, () => Binding | Bindings> = {
    "a value": () => value(A, {}),
    "a singleton": () => singleton(A, [], fresh),
    "an alias of one": () => [singleton(B, [], fresh), alias(A, B)],
    "an absent optional": () => alias(A, optional(B)),
    "an import of one": () => importFrom(resolve(singleton(A, [], fresh)), [A]),
  };
  for (const [name, bind] of Object.entries(lasting)) {
    it(`runs once over ${name}, when asked, in the resolver that declares it`, () => {
      let runs = 0;
      const app = resolve(bind(), decorate(A, [optional(C)], (_, c) => [++runs, c]));
      assertEquals(runs, 0);
      const wrapper = app.scope([C], [])("scope's").get(A);
      assertEquals(wrapper, [1, undefined]);
      assertStrictEquals(app.get(A), wrapper);
    });
  }

  it("runs on each request over a transient, with the dependencies of whoever asks", () => {
    const built = () => transient(B, [], () => "t");
    for (
      const inner of [
        [built(), alias(A, B)],
        importFrom(resolve(transient(A, [], () => "t")), [A]),
      ]
    ) {
      const app = resolve(inner, decorate(A, [optional(C)], list));
      assert(app.get(A) !== app.get(A));
      assertEquals(app.child([value(C, "child's")]).get(A), ["t", "child's"]);
    }
  });

  it("runs once in each scope over an input, or where a scope overrides the place", () => {
    const app = resolve(value(A, "root"), decorate(A, [], list));
    const open = app.scope([B], [alias(override(A), B), decorate(B, [], list)]);
    const [one, two] = [open(1), open(2)];
    assertEquals([one.get(A), two.get(A), app.get(A)], [[[1]], [[2]], ["root"]]);
    assertStrictEquals(one.child([]).get(A), one.get(A));
  });

  it("is not seen by an ancestor or its singletons, but by its transients", () => {
    const app = resolve(value(A, 1), singleton(B, [A], same), transient(C, [A], same));
    const child = app.child([wrap(A, "x")]);
    assertEquals([child.get(B), child.get(C), app.get(A)], [1, "x(1)", 1]);
  });

  it("counts once when it is listed again, by a child too", () => {
    const shared = defineModule("shared", () => [wrap(A, "x")]);
    assertEquals(resolve(value(A, 1), shared(), shared()).child(shared()).get(A), "x(1)");
  });

  it("gets the finished value of an async singleton", async () => {
    const app = resolve(asyncSingleton(A, [], () => Promise.resolve(1)), wrap(A, "x"));
    assertThrows(() => app.get(A), ResolveError, "getAsync");
    assertEquals(await app.getAsync(A), "x(1)");
  });

  it("has the wrapped value disposed after the wrapper's consumers, and never the wrapper", async () => {
    const { log, make } = disposables();
    const app = resolve(
      singleton(A, [], make("wrapped")),
      decorate(A, [], make("wrapper")),
      singleton(B, [provider(A)], make("consumer")),
      singleton(C, [A], same),
    );
    for (const each of [B, C]) app.get(each);
    await app.dispose();
    assertEquals(log, ["consumer", "wrapped"]);
  });

  it("is built for a disposer that reaches a live value through it", async () => {
    const seen: unknown[] = [];
    const app = resolve(
      asyncSingleton(A, [], () => 1, { dispose: () => seen.push("closed") }),
      wrap(A, "x"),
      asyncSingleton(B, [provider(A)], (get) => ({ get }), {
        dispose: ({ get }) => seen.push(get()),
      }),
    );
    await app.start();
    await app.dispose();
    assertEquals(seen, ["x(1)", "closed"]);
  });

  it("is removed by without, as a binding or with its token, and is imported with its place", () => {
    const x = wrap(A, "x");
    assertEquals(resolve(without([value(A, 1), x], x)).get(A), 1);
    assertEquals(without([value(A, 1), x], A), []);
    const imported = importFrom(resolve(value(places, 1), x), [A, All, ByKey]);
    assertEquals(view(resolve(imported)), ["x(1)", "x(1)", "x(1)"]);
  });

  it("is drawn as a singleton or a transient of its module, once", () => {
    const logging = defineModule("logging", () => [decorate(A, [optional(B)], same), wrap(B, "x")]);
    const app = resolve(value(A, 1), transient(B, [], fresh), logging());
    const { nodes, edges } = describeGraph(app);
    const label = (id: number) => `${nodes[id].lifetime} ${nodes[id].name} ${nodes[id].module}`;
    assertEquals(edges.map(({ from, to, kind }) => `${label(from)} -${kind}-> ${label(to)}`), [
      "singleton A logging -plain-> value A undefined",
      "singleton A logging -optional-> transient B logging",
      "transient B logging -plain-> transient B undefined",
    ]);
    assertEquals(describeGraph(app.child([])), describeGraph(app));
  });

  it("is named with its module when it fails", () => {
    const app = resolve(
      value(A, 1),
      defineModule("cache", () => [decorate(A, [], () => fail())])(),
    );
    assertThrows(() => app.get(A), ResolveError, "Boom\n  A (cache)");
  });

  it("builds a chain of the greatest depth allowed, of decorators or of decorated aliases", () => {
    const next = (n: unknown) => n as number + 1;
    const stack = (count: number) => [value(A, 0), tokens(count).map(() => decorate(A, [], next))];
    assertEquals(resolve(stack(1023)).get(A), 1023);
    const aliases = (T: Token<unknown>[]) =>
      T.map((own, i) => [T[i + 1] ? alias(own, T[i + 1]) : value(own, 0), decorate(own, [], next)]);
    const T = tokens(512);
    const { nodes } = describeGraph(resolve(aliases(T)));
    assertEquals(nodes.filter(({ lifetime }) => lifetime === "singleton").length, 512);
    assertEquals(resolve(aliases(T)).get(T[0]), 512);
    for (const tooDeep of [stack(1024), aliases(tokens(5000))]) {
      assertEquals(graphError(tooDeep).problems.map(({ kind }) => kind), ["too-deep"]);
    }
  });
});

describe("a faulty decorator", () => {
  it("is missing what it wraps and what it needs", () => {
    assertEquals(problems([decorate(A, [B], same)]), ["missing: A A", "missing: A B"]);
    assertStringIncludes(graphError([wrap(entry, "x")]).message, 'Missing binding: ByKey["a"]');
    assertEquals(problems([wrap(entry, "x"), wrap(entry, "y")]).length, 1);
    assert(!graphError([wrap(A, "x")]).message.includes("different token"));
  });

  it("is a cycle if a dependency leads back to its target, unless that is deferred", () => {
    assertEquals(problems([value(A, 1), decorate(A, [B], same), alias(B, A)]), ["cycle: A B A"]);
    assertEquals(problems([alias(A, B), alias(B, A), wrap(A, "x"), wrap(B, "y")]).length, 1);
    const app = resolve(value(A, 1), value(B, 2), decorate(A, [B], same));
    assertEquals(
      problems([singleton(override(A), [], fresh), alias(override(B), A)], app).length,
      1,
    );
    assertEquals(resolve(value(A, 1), decorate(A, [provider(A)], same)).get(A), 1);
  });

  it("is a TypeError with a wrong target or function", () => {
    for (const target of [All, intoSet(All), override(A), fallback(A), [A], undefined]) {
      assertThrows(() => decorate(target as never, [], fail), TypeError, "decorate: the target");
    }
    assertThrows(() => decorate(A, [], 1 as never), TypeError, 'Cannot decorate "A"');
  });

  it("is suggested in place of an override that needs its own token", () => {
    const { message } = graphError([value(A, 1), singleton(override(A), [A], same)]);
    assertStringIncludes(message, "use decorate(A, …)");
    assert(!message.includes("provider"));
  });
});

describe("an override of an override", () => {
  const twice = value(override(override(A)), 3);

  it("wins in any list position, takes the other places, and drops the needs of what it beats", () => {
    const all = [value(places, 1), singleton(override(A), [B], fail), twice];
    for (const order of [all, all.toReversed()]) assertEquals(view(resolve(order)), [3, 3, 3]);
    assertEquals(resolve(all, value(override(override(override(A))), 4)).get(A), 4);
  });

  it("stands over a plain binding alone, and yields to a child's override", () => {
    const app = resolve(value(A, 1), twice);
    assertEquals([app.get(A), app.child([value(override(A), 4)]).get(A)], [3, 4]);
  });

  it("is a problem with nothing to replace, or beside its equal", () => {
    assertEquals(problems([twice]), ["unused-override: A"]);
    assertEquals(problems([twice, value(override(A), 2)]), ["unused-override: A"]);
    assertEquals(problems([value(A, 1), twice, value(override(override(A)), 4)]), ["duplicate: A"]);
    assertThrows(() => override(fallback(A) as never), TypeError, "fallback");
  });
});
