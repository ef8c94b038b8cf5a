import {
  alias,
  asyncSingleton,
  type Bindings,
  createResolver,
  decorate,
  defineModule,
  fallback,
  intoMap,
  intoSet,
  optional,
  override,
  type Resolver,
  scope,
  singleton,
  token,
  value,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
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
  list,
  problems,
  resolve,
  same,
} from "../support/graph.ts";

const Id = token("Id").of<unknown>();

/** Binds `target` to the function that opens scopes of `bindings`. */
const opener = (target: typeof A | typeof B | typeof C | typeof D, ...bindings: Bindings) =>
  singleton(target, [scope([], bindings)], same);
const open = (resolver: Resolver, target: Parameters<typeof opener>[0], ...inputs: unknown[]) =>
  (resolver.get(target) as (...inputs: unknown[]) => Resolver)(...inputs);

describe("an override of what a scope binds", () => {
  it("compiles and replaces it, whose needs then go unchecked, and can ask for an input", () => {
    const Serve = token("Serve").of<(id: number) => unknown>();
    const server = () => [
      singleton(
        Serve,
        [scope([Id], [singleton(A, [Id, B], fail)])],
        (open) => (id) => open(id).get(A),
      ),
    ];
    const app = createResolver([
      server(),
      value(B, 0),
      singleton(override(A), [optional(Id)], list),
    ]);
    assertEquals([app.get(Serve)(1), app.get(Serve)(2), app.has(A)], [[1], [2], false]);
    assertEquals(open(resolve(opener(C, alias(A, B)), value(override(A), 1)), C).get(A), 1);
  });

  it("is built, started and disposed once for each open scope", async () => {
    for (const bind of [singleton, asyncSingleton as typeof singleton]) {
      const { log, make } = disposables();
      const app = resolve(bind(override(A), [], make("fake")), opener(C, singleton(A, [], fail)));
      await app.start();
      const [one, two] = [open(app, C), open(app, C)];
      assert(await one.getAsync(A) !== await two.getAsync(A));
      assertStrictEquals(one.get(A), one.get(A));
      await one.dispose();
      assertEquals(log, ["fake"]);
      await app.dispose();
      assertEquals(log, ["fake", "fake"]);
    }
  });

  it("takes over the other places, brings its own, and is wrapped by the scope's decorators", () => {
    const app = resolve(
      opener(C, value([A, intoSet(All), intoMap(ByKey, "a")], "real"), decorate(A, [], list)),
      value([override(A), B], "fake"),
    );
    const request = open(app, C);
    assertEquals([request.get(A), [...request.get(All)], request.get(ByKey).get("a")], [
      ["fake"],
      [["fake"]],
      ["fake"],
    ]);
    assertEquals([request.get(B), app.has(B), app.get(All).size], [["fake"], false, 0]);
  });

  it("brings its sets to each scope where it replaces one of its places", () => {
    const fake = value([override(A), override(B), intoSet(All)], "fake");
    const app = resolve(opener(C, value(A, "real")), opener(D, value(B, "real")), fake);
    const [one, other] = [open(app, C), open(app, D)];
    assertEquals([one.get(A), one.has(B), [...one.get(All)]], ["fake", false, ["fake"]]);
    assertEquals([other.get(B), [...other.get(All)], app.get(All).size], ["fake", ["fake"], 0]);
  });

  it("reaches each such scope at any depth, from a root, a child, app.scope and a scope", () => {
    const bindings = [
      opener(B, value(A, "real")),
      opener(C, opener(D, value(fallback(A), "real"))),
      value(override(A), "fake"),
    ];
    const resolvers = [
      resolve(bindings),
      resolve().child(bindings),
      resolve().scope([], bindings)(),
      resolve().get(scope([], bindings))(),
    ];
    for (const resolver of resolvers) {
      const outer = open(resolver, C);
      assertEquals([open(resolver, B).get(A), outer.has(A), open(outer, D).get(A)], [
        "fake",
        false,
        "fake",
      ]);
    }
  });

  it("also replaces its resolver's fallback, and hides no duplicate", () => {
    const fake = singleton(override(A), [], fresh);
    const app = resolve(value(fallback(A), "default"), opener(C, value(A, "real")), fake);
    assertEquals([app.get(A), open(app, C).get(A)], [{}, {}]);
    assertEquals(problems([value(A, 1), opener(C, value(A, 2)), fake]), ["duplicate: A"]);
    assertEquals(problems([opener(C, value(A, 1), value(A, 2)), fake]), ["duplicate: A"]);
  });

  it("leaves a scope's fallback to share the instance that the resolver keeps", () => {
    const fake = singleton(override(A), [], fresh);
    const app = resolve(value(A, "real"), opener(C, value(fallback(A), "default")), fake);
    assertStrictEquals(open(app, C).get(A), app.get(A));
  });

  it("loses to the scope's own, and to a further wrapping beside it", () => {
    const own = opener(C, value(A, "real"), value(override(A), "own"));
    assertEquals(open(resolve(own, value(override(override(A)), "outer")), C).get(A), "own");
    const both = [value(override(override(A)), "second"), value(override(A), "first")];
    assertEquals(open(resolve(opener(C, value(A, "real")), both), C).get(A), "second");
  });

  it("is unused for an input, a replaced consumer's scope, an ancestor's and its own", () => {
    const fake = value(override(A), "fake");
    const unused = ["unused-override: A"];
    assertEquals(problems([singleton(C, [scope([A], [])], same), fake]), unused);
    assertEquals(problems([opener(C, value(A, 1)), value(override(C), 0), fake]), unused);
    assertEquals(problems([fake], resolve(opener(C, value(A, 1)))), unused);
    const selfish = singleton(override(A), [scope([], [value(fallback(A), 1)])], same);
    assertEquals(problems([selfish]), unused);
    const shared = scope([], [value(fallback(A), 1)]);
    const both = [singleton(override(A), [shared], same), singleton(C, [shared], same)];
    assertEquals([problems(both), problems(both.toReversed())], [unused, unused]);
  });

  it("leaves an input alone where it replaces its resolver's fallback", () => {
    const consumer = singleton(C, [scope([A], [])], same);
    const app = resolve(value(fallback(A), "default"), consumer, value(override(A), "fake"));
    assertEquals([app.get(A), open(app, C, "input").get(A)], ["fake", "input"]);
  });

  it("does not reach a later child or scope", () => {
    const app = resolve(opener(C, value(A, "real")), value(override(A), "fake"));
    const later = [value(A, "later")];
    const resolvers = [app.child(later), app.scope([], later)(), app.get(scope([], later))()];
    assertEquals(resolvers.map((each) => each.get(A)), ["later", "later", "later"]);
  });

  it("leaves the list as it was, and counts once from a module that is listed twice", () => {
    const bindings = [opener(C, value(A, "real"))];
    const fakes = defineModule("fakes", () => [value(override(A), "fake")]);
    assertEquals(open(resolve(fakes(), bindings, fakes()), C).get(A), "fake");
    assertEquals(open(resolve(bindings), C).get(A), "real");
  });

  it("has its own needs checked there, and meets none of its resolver's", () => {
    const real = opener(C, value(A, "real"));
    assertEquals(problems([real, alias(override(A), B)]), ["missing: C A B"]);
    assertEquals(problems([real, value(override(A), 1), alias(B, A)]), ["missing: B A"]);
  });
});
