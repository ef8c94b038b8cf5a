import {
  alias,
  type Bindings,
  defineModule,
  fallback,
  GraphError,
  intoMap,
  intoSet,
  optional,
  override,
  provider,
  qualified,
  type Resolver,
  singleton,
  transient,
  value,
} from "@sheaf/sheaf";
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { A, All, B, ByKey, C, D, fresh, list, problems, resolve, same } from "../support/graph.ts";

const kinds: Record<string, (parent: Resolver, ...bindings: Bindings) => Resolver> = {
  child: (parent, ...bindings) => parent.child(bindings),
  scope: (parent, ...bindings) => parent.scope([], bindings)(),
};

for (const [kind, below] of Object.entries(kinds)) {
  describe(`a ${kind}`, () => {
    it("shares its ancestors' singletons", () => {
      const app = resolve(singleton(A, [], fresh));
      assertStrictEquals(below(below(app)).get(A), app.get(A));
    });

    it("puts its contributions after its ancestors', sorts across all, and leaves theirs alone", () => {
      const app = resolve(
        value([intoSet(All), intoMap(ByKey, "z")], 1),
        value(intoSet(All, { order: 1 }), 9),
      );
      const inner = below(
        below(app, value([intoSet(All), intoMap(ByKey, "a")], 2)),
        value(intoSet(All, { order: -1 }), 0),
      );
      assertEquals([[...inner.get(All)], [...inner.get(ByKey).keys()]], [[0, 1, 2, 9], ["z", "a"]]);
      assertEquals([[...app.get(All)], app.get(ByKey).size], [[1, 9], 1]);
    });

    it("shows its contributions, optionals and overrides to a parent's transient, not its singleton", () => {
      const deps = [All, optional(C), provider(D)] as const;
      const see = (all: ReadonlySet<unknown>, c: unknown, d: () => unknown) => [all.size, c, d()];
      const Aliased = qualified(A, "alias");
      const app = resolve(
        transient(A, deps, see),
        singleton(B, deps, see),
        alias(Aliased, A),
        value(D, "old"),
      );
      const inner = below(app, value([C, intoSet(All)], "c"), value(override(D), "new"));
      assertEquals([inner.get(A), inner.get(Aliased)], [[1, "c", "new"], [1, "c", "new"]]);
      assertEquals([inner.get(B), app.get(A)], [[0, undefined, "old"], [0, undefined, "old"]]);
    });

    it("cannot reach a parent's singleton through a transient", () => {
      const app = resolve(singleton(A, [B], list), transient(B, [optional(C)], same));
      assertEquals(below(app, value(C, "request")).get(A), [undefined]);
    });

    it("beats an ancestor's override, and takes the owner's other places", () => {
      const app = resolve(value([A, intoSet(All)], 1), value(override(A), 2));
      assertEquals([[...below(app, value(override(A), 3)).get(All)], [...app.get(All)]], [[3], [
        2,
      ]]);
    });

    it("may not bind an ancestor's token or key again", () => {
      const app = resolve(value([A, intoMap(ByKey, 1)], 1));
      assertThrows(() => below(below(app), value(A, 2)), GraphError, 'Duplicate binding: "A"');
      assertThrows(() => below(app, value(intoMap(ByKey, 1), 2)), GraphError, "Duplicate key: 1");
    });

    it("displaces an ancestor's fallback, and gives way with its own", () => {
      const app = resolve(value(fallback(A), 1), value(fallback(B), 1), value(C, 1));
      const inner = below(app, value(A, 2), value(fallback(B), 2), value(fallback(C), 2));
      assertEquals([inner.get(A), inner.get(B), inner.get(C)], [2, 2, 1]);
    });

    it("inherits what it repeats, but a repeated singleton is a duplicate", () => {
      const shared = defineModule(
        "shared",
        () => [transient([A, intoSet(All)], [], fresh), value(B, 1)],
      );
      const state = defineModule("state", () => [singleton(intoSet(All), [], fresh)]);
      assertEquals(below(resolve(shared()), shared()).get(All).size, 1);
      const error = assertThrows(
        () => below(resolve(state()), state(), state()),
        GraphError,
        'module "state"',
      );
      assertEquals(error.problems.map(({ kind }) => kind), ["duplicate"]);
    });

    it("is checked, for cycles through a parent's transient too", () => {
      const app = resolve(transient(A, [All], same));
      assertThrows(() => below(app, alias(B, C)), GraphError, `Cannot create ${kind}: 1 problem`);
      assertThrows(() => below(app, singleton(intoSet(All), [A], same)), GraphError, "Cycle");
      assertEquals(
        below(resolve(singleton(A, [All], () => 1)), alias(intoSet(All), A)).get(All),
        new Set([1]),
      );
    });

    it("is independent of its siblings", () => {
      const app = resolve();
      const state = singleton(A, [], fresh);
      const [one, two] = [below(app, state, value(B, 1)), below(app, state)];
      assertEquals([one.get(A) === two.get(A), two.has(B), app.has(A)], [false, false, false]);
    });
  });
}

describe("opening a scope", () => {
  it("gives each its own inputs and singletons, also seen from below", () => {
    const open = resolve(transient(D, [optional(A)], same)).scope([A, B], [
      singleton(C, [A, B], list),
    ]);
    const [one, two] = [open(1, undefined), open(2, "b")];
    assertEquals([one.get(C), two.get(C), one.get(D), two.get(D)], [
      [1, undefined],
      [2, "b"],
      1,
      2,
    ]);
    assertStrictEquals(two.child([]).get(C), two.get(C));
    assertEquals(one.scope([], [singleton(intoSet(All), [A], same)])().get(All), new Set([1]));
  });

  it("takes a symbol for a value like any other", () => {
    const scope = resolve().scope([A], [singleton(B, [], () => Symbol())])(Symbol.iterator);
    assertStrictEquals(scope.get(A), Symbol.iterator);
    assertStrictEquals(scope.get(B), scope.get(B));
  });

  it("ignores arguments beyond its inputs", () => {
    const open = resolve().scope([A], [singleton(B, [A], list)]);
    assertEquals(["x", "y"].map(open).map((scope) => scope.get(B)), [["x"], ["y"]]);
  });

  it("needs a parent that is valid alone, and does not bind the inputs", () => {
    assertEquals(problems([transient(B, [A], same)]), ["missing: B A"]);
    assertThrows(() => resolve(value(A, 1)).scope([A], []), GraphError, "Duplicate");
  });
});
