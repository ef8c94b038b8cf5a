// How the work of checking a graph grows. Work is counted, as reads of the bindings' fields.

import {
  alias,
  type Binding,
  type Bindings,
  decorate,
  fallback,
  GraphError,
  intoSet,
  optional,
  override,
  type Resolver,
  scope,
  singleton,
  type Token,
  token,
  transient,
  value,
} from "@sheaf/sheaf";
import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { A, All, B, C, D, fresh, list, problems, resolve, same, tokens } from "../support/graph.ts";

type Watch = (binding: Binding) => Binding;
type Program = (size: number, watch: Watch) => unknown;

function readsOf(program: Program, size: number) {
  let reads = 0;
  const get = (binding: Binding, key: PropertyKey) => {
    reads++;
    return Reflect.get(binding, key);
  };
  program(size, (binding) => new Proxy(binding, { get }));
  return reads;
}

function assertLinear(program: Program) {
  const growth = readsOf(program, 200) / readsOf(program, 20);
  assert(growth > 9 && growth < 11, `Ten times the size took ${growth} times the work`);
}

const opener = (...bindings: Bindings) =>
  singleton(token("Open").of<unknown>(), [scope([], bindings)], same);
const open = (opener: unknown) => (opener as () => Resolver)();

describe("the work of checking many scopes", () => {
  const application = (size: number, watch: Watch) => {
    const T = tokens(size);
    return { T, bindings: T.map((each) => watch(singleton(each, [], fresh))) };
  };

  it("is linear beside one override", () => {
    assertLinear((size, watch) => {
      const { T, bindings } = application(size, watch);
      resolve(bindings, value(override(T[0]), 1), T.map((each) => opener(alias(A, each))));
    });
  });

  it("is linear with an override for each scope", () => {
    assertLinear((size, watch) =>
      resolve(tokens(size).map((each) => [watch(value(override(each), 2)), opener(value(each, 1))]))
    );
  });

  it("is linear with an override inside each scope, or inside each child", () => {
    const inner = (each: Token<unknown>) => [
      value(override(each), 1),
      opener(),
    ];
    assertLinear((size, watch) => {
      const { T, bindings } = application(size, watch);
      const app = resolve(bindings, T.map((each) => opener(inner(each))));
      for (const each of T) app.child(inner(each));
    });
  });

  it("is linear beside as many decorators, for children too", () => {
    assertLinear((size, watch) => {
      const { T, bindings } = application(size, watch);
      const decorators = T.map((each) => watch(decorate(each, [], same)));
      const app = resolve(bindings, decorators, T.map((each) => opener(alias(A, each))));
      for (const each of T) app.child([value(override(each), 1)]).get(each);
    });
  });
});

describe("scopes that nest 40 deep, each with an override that no scope uses", () => {
  const T = tokens(40);
  const nest = (level: (own: Token<unknown>, inner: Binding) => Bindings) =>
    T.reduceRight<Bindings>((inner, own) => level(own, opener(inner)), []);
  const unused = T.map(({ name }) => `unused-override: ${name}`);

  it("have each override reported, where 2^40 plans would never end", () => {
    assertEquals(problems(nest((own, inner) => [value(override(own), 1), inner])), unused);
    const inSets = nest((own, inner) => [value([override(own), intoSet(All)], 1), inner]);
    assertEquals(problems(inSets), unused);
  });

  it("have each reported where an unused override asks for a scope that uses another", () => {
    const bindings = nest((own, inner) => {
      const Other = token("Other").of<unknown>();
      const asking = singleton(override(own), [scope([], [value(fallback(Other), 1)])], same);
      return [asking, value(override(Other), 2), inner];
    });
    assertEquals(problems(bindings).filter((each) => !each.endsWith("Other")), unused);
  });

  it("take work that is at most quadratic in the depth", () => {
    const program: Program = (depth, watch) => {
      const bindings = tokens(depth)
        .reduce<Bindings>((inner, own) => [watch(value(override(own), 1)), opener(inner)], []);
      assertThrows(() => resolve(bindings), GraphError);
    };
    // Twice the depth is about 4 times the work if that is quadratic, and 8 times if cubic.
    const growth = readsOf(program, 14) / readsOf(program, 7);
    assert(growth < 5, `Twice the depth took ${growth} times the work`);
  });
});

describe("an override that is used only once an unused override around it is in place", () => {
  it("is not reported with that override", () => {
    const inner = singleton(C, [optional(scope([], [value(B, "real")], [A]))], same);
    const bindings = [value(override(A), 1), opener(value(override(B), "fake"), inner)];
    assertEquals(problems(bindings), ["unused-override: A"]);
  });
});

describe("an inherited decorator whose wrapper is planned on first use", () => {
  it("wraps once in each open scope that overrides what an alias points at", () => {
    const app = resolve(
      value(A, "real"),
      alias(B, A),
      decorate(B, [], list),
      singleton(C, [scope([], [singleton(override(A), [], fresh)])], same),
    );
    const [one, two] = [open(app.get(C)), open(app.get(C))];
    assertEquals([one.get(B), app.get(B)], [[{}], ["real"]]);
    assertStrictEquals(one.get(B), one.get(B));
    assert(one.get(B) !== two.get(B));
  });

  it("is shared with a parent that had not planned it either", () => {
    const app = resolve(value(A, "real"), alias(B, A), decorate(B, [], list));
    const parent = app.child([value(override(A), "fake")]);
    const wrapped = parent.child([value(D, 1)]).get(B);
    assertEquals(wrapped, ["fake"]);
    assertStrictEquals(parent.get(B), wrapped);
  });

  it("is checked at once for a cycle that the child closes through it", () => {
    const app = resolve(transient(A, [], fresh), decorate(A, [All], same));
    assertEquals(problems([value([override(A), intoSet(All)], 1)], app), ["cycle: A All A"]);
  });
});
