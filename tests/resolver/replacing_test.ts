import {
  alias,
  asyncSingleton,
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
  ResolveError,
  type Resolver,
  scope,
  singleton,
  transient,
  value,
  without,
} from "@sheaf/sheaf";
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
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
  problems,
  resolve,
  same,
} from "../support/graph.ts";

const places = [A, intoSet(All), intoMap(ByKey, "a")] as const;
const view = (app: Resolver) => [app.get(optional(A)), [...app.get(All)], app.get(ByKey).get("a")];

describe("fallback", () => {
  it("is used only if nothing else binds its place", () => {
    assertEquals(resolve(value(fallback(A), 1)).get(A), 1);
    assertEquals(resolve(value(fallback(A), 1), value(A, 2), value(fallback(A), 3)).get(A), 2);
    const entry = intoMap(ByKey, "a");
    assertEquals([...resolve(value(entry, 2), value(fallback(entry), 1)).get(ByKey)], [["a", 2]]);
  });

  it("is a duplicate when two are left standing", () => {
    const two = [value(fallback(A), 1), value(fallback(A), 2)];
    assertEquals(problems(two), ["duplicate: A"]);
    assertEquals(resolve(two, value(override(A), 3)).get(A), 3);
  });

  it("hands its other places to what displaces it", () => {
    const library = transient([fallback(A), intoSet(All)], [B], fail);
    assertEquals([...resolve(library, value(A, 1)).get(All)], [1]);
    assertEquals(resolve(library, transient([A, intoSet(All)], [], fresh)).get(All).size, 1);
  });
});

describe("override", () => {
  it("may name the places that it is handed, as a preset does, and so may a fallback's rival", () => {
    const [, ...preset] = places;
    const real = value(places, "real");
    const fake = value([override(A), preset], "fake");
    const weak = () => value([fallback(A), preset], "weak");
    for (
      const app of [
        resolve(real, fake),
        resolve(fake, real),
        resolve(real).child([fake]),
        resolve(weak(), weak(), value(places, "fake")),
        resolve(weak(), weak(), value(A, "fake")),
      ]
    ) assertEquals(view(app), ["fake", ["fake"], "fake"]);
    const other = value(intoMap(ByKey, "a"), "other");
    assertEquals(problems([real, fake, other]), ["duplicate-key: ByKey"]);
  });

  it("in a child beats an ancestor's, even if an earlier ancestor used the same one", () => {
    const theme = defineModule("theme", (name: string) => [value(override(A), name)]);
    const dark = resolve(value(A, "plain"), theme("dark"));
    assertEquals(dark.child([theme("light")]).child([theme("dark")]).get(A), "dark");
    assertEquals(dark.child([theme("dark"), theme("light")]).get(A), "light");
  });

  it("in a child replaces a map entry for that child alone", () => {
    const app = resolve(value(intoMap(ByKey, "a"), 1), value(intoMap(ByKey, "b"), 2));
    const child = app.child([value(override(intoMap(ByKey, "a")), 3)]);
    assertEquals([[...child.get(ByKey).values()], [...app.get(ByKey).values()]], [[3, 2], [1, 2]]);
  });

  it("replaces a binding wherever it stands, and drops its needs", () => {
    const real = singleton(A, [B], fail);
    assertEquals(resolve(value(override(A), 1), real).get(A), 1);
    assertEquals(resolve(real, value(override(A), 1)).get(A), 1);
  });

  it("keeps the position of the entry that it replaces", () => {
    const app = resolve(
      value(override(intoMap(ByKey, "b")), 3),
      value(intoMap(ByKey, "a"), 1),
      value(intoMap(ByKey, "b"), 2),
    );
    assertEquals([...app.get(ByKey)], [["a", 1], ["b", 3]]);
  });

  it("is a problem with nothing to replace, or twice in one resolver", () => {
    assertEquals(problems([value(override(A), 1), alias(B, A)]), ["unused-override: A"]);
    assertEquals(problems([value(override(intoMap(ByKey, 1)), 1)]), ["unused-override: ByKey"]);
    assertEquals(problems([value(A, 1), value(override(A), 2), value(override(A), 3)]), [
      "duplicate: A",
    ]);
  });

  it("takes all the places of a binding whose owner it names", () => {
    assertEquals(view(resolve(value(places, 1), value(override(A), 2))), [2, [2], 2]);
    const noToken = value([intoSet(All), intoMap(ByKey, "a")], 1);
    assertEquals(view(resolve(noToken, value(override(intoMap(ByKey, "a")), 2))), [
      undefined,
      [2],
      2,
    ]);
  });

  it("takes only the place that it names if that is not the owner", () => {
    assertEquals(view(resolve(value(places, 1), value(override(intoMap(ByKey, "a")), 2))), [
      1,
      [1],
      2,
    ]);
  });

  it("replaces a binding that has a duplicate key too, whose needs and scopes then do not count", () => {
    const rest = [value(intoMap(ByKey, "a"), 1), value(override(A), 2)];
    assertEquals(problems([alias(places, B), rest]), ["duplicate-key: ByKey"]);
    const consumer = alias(places, scope([], [value(B, "real")]));
    assertEquals(problems([consumer, rest, value(override(B), "fake")]), [
      "duplicate-key: ByKey",
      "unused-override: B",
    ]);
  });

  it("is a cycle when two bindings replace each other", () => {
    assertEquals(problems([value([A, override(B)], 1), value([B, override(A)], 2)]), [
      "cycle: A B A",
    ]);
  });
});

describe("without", () => {
  it("leaves a place that another copy of the binding still has", () => {
    const module = [value(places, 1)];
    assertEquals(view(resolve(without(module, All), without(module, ByKey))), [1, [1], 1]);
  });

  it("removes a binding, also from a named module, and leaves the original alone", () => {
    const binding = value(intoSet(All), 1);
    const bindings = defineModule("both", () => [binding, value(intoSet(All), 2)])();
    assertEquals([...resolve(without(bindings, binding)).get(All)], [2]);
    assertEquals([...resolve(bindings).get(All)], [1, 2]);
  });

  it("removes a token with its memberships, and its needs", () => {
    assertEquals(view(resolve(without([singleton(places, [B], same)], A))), [
      undefined,
      [],
      undefined,
    ]);
  });

  it("removes only the place that it names if that is not the owner", () => {
    assertEquals(view(resolve(without([value(places, 1)], intoMap(ByKey, "a")))), [
      1,
      [1],
      undefined,
    ]);
    assertEquals(view(resolve(without([value(places, 1)], All))), [1, [], 1]);
  });

  it("leaves what another call of the same module brings", () => {
    const shared = defineModule("shared", () => [value(places, 1)]);
    for (const what of [A, intoMap(ByKey, "a")]) {
      assertEquals(view(resolve(without(shared(), what), shared())), [1, [1], 1]);
    }
  });

  it("refuses what matches nothing", () => {
    for (const what of [B, intoMap(ByKey, "b"), value(A, 1)]) {
      assertThrows(() => without([value(places, 1)], A, what), TypeError, "matches nothing");
    }
  });
});

describe("importFrom", () => {
  it("reaches an instance through a provider until its turn to be disposed", async () => {
    const root = resolve();
    const source = root.child([singleton(A, [], () => "open", { dispose() {} })]);
    source.get(A);
    const seen: unknown[] = [];
    root.child([
      importFrom(source, [A]),
      singleton(B, [provider(A)], (get) => ({ get }), { dispose: ({ get }) => seen.push(get()) }),
    ]).get(B);
    await root.dispose();
    assertEquals(seen, ["open"]);
  });

  it("merges contributions with the local ones, by order", () => {
    const other = resolve(value(places, 1), value(intoSet(All, { order: -1 }), 0));
    const app = resolve(
      value([intoSet(All), intoMap(ByKey, "b")], 2),
      importFrom(other, [A, All, ByKey]),
    );
    assertEquals(view(app), [1, [0, 2, 1], 1]);
    assertEquals([...app.get(ByKey).keys()], ["b", "a"]);
    assertEquals(problems([importFrom(other, [ByKey]), value(intoMap(ByKey, "a"), 2)]), [
      "duplicate-key: ByKey",
    ]);
  });

  it("builds each on demand, and leaves it to its own resolver", async () => {
    const { log, make } = disposables();
    const other = resolve(
      singleton(places, [], make("a")),
      singleton(intoMap(ByKey, "b"), [], fail),
    );
    const app = resolve(
      importFrom(other, [ByKey]),
      singleton(B, [providerMap(ByKey)], (map) => map.get("a")!()),
    );
    assertStrictEquals(app.get(B), other.get(A));
    await app.dispose();
    assertEquals(log, []);
    await other.dispose();
    assertEquals(log, ["a"]);
  });

  it("starts the async singletons that an import needs", async () => {
    const other = () =>
      resolve(asyncSingleton(A, [], () => 1), alias(B, A), asyncSingleton(C, [], fail));
    assertEquals(await resolve(importFrom(other(), [B])).getAsync(B), 1);
    const app = resolve(importFrom(other(), [B]));
    await app.start();
    assertEquals(app.get(B), 1);
  });

  it("refuses an unbound token, and an import from a disposed resolver", async () => {
    const other = resolve(value(A, 1));
    assertThrows(() => importFrom(other, [B]), GraphError, 'Missing binding: "B"');
    const app = resolve(importFrom(other, [A]));
    await other.dispose();
    assertThrows(() => app.get(A), ResolveError, "disposed");
  });
});
