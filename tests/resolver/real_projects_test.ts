import {
  alias,
  type Bindings,
  defineModule,
  GraphError,
  importFrom,
  intoMap,
  intoSet,
  provider,
  qualified,
  ResolveError,
  type Resolver,
  singleton,
  token,
  transient,
  value,
  without,
} from "@sheaf/sheaf";
import { describeGraph, toMermaid } from "@sheaf/sheaf/graph";
import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { A, All, B, ByKey, C, fail, fresh, problems, resolve } from "../support/graph.ts";

type Module = (...args: unknown[]) => Bindings;

describe("modules that list each other", () => {
  it("are an error that shows the ring, whether their arguments are equal or ever new", () => {
    for (const argument of [() => 1, fresh]) {
      const users: Module = defineModule("users", () => [orders(argument())]);
      const orders: Module = defineModule("orders", () => [users(argument())]);
      const shop = defineModule("shop", () => [users(argument())]);
      const { message } = assertThrows(shop, TypeError, "lists itself");
      assert(/\n {2}(\w+) -> (?!\1)(users|orders) -> \1$/.test(message), message);
    }
  });

  it("may recurse with other arguments, and be called again after a failure", () => {
    let tries = 0;
    const flaky = defineModule("flaky", () => [tries++ ? value(A, 1) : fail()]);
    const levels: (n: number) => Bindings = defineModule("levels", (n: number) => {
      if (n === 0) assertThrows(flaky, Error, "Boom");
      return [value(intoSet(All), n), n ? levels(n - 1) : flaky()];
    });
    const app = resolve(levels(500));
    assertEquals([app.get(All).size, app.get(A)], [501, 1]);
  });
});

describe("without", () => {
  const auth = defineModule("auth", (realm: string) => [value(intoSet(All), realm)]);
  const all = defineModule("all", () => [auth("staff"), auth("guests"), value(A, 1)]);

  it("removes the bindings of an equal call of a module, wherever it is listed", () => {
    const app = resolve(without([all(), auth("staff")], ...auth("staff")));
    assertEquals([[...app.get(All)], app.get(A)], [["guests"], 1]);
    assertEquals(without([auth("staff"), all()], ...all()), []);
  });

  it("refuses those of a call with other arguments", () => {
    assertThrows(() => without(all(), ...auth("robots")), TypeError, "matches nothing");
  });
});

describe("importing from two features that share a core", () => {
  const entry = intoMap(ByKey, "core");
  const both = (...features: Resolver[]) => features.map((each) => importFrom(each, [ByKey, A]));
  const features = (core: Resolver) =>
    ["x", "y"].map((key) => core.child([value(intoMap(ByKey, key), key)]));

  it("brings a value or singleton of the core once, through aliases and imports too", () => {
    const cores = [
      resolve(value([A, entry], {})),
      resolve(singleton([A, entry], [], fresh)),
      resolve(singleton(B, [], fresh), alias([A, entry], B)),
      resolve(importFrom(resolve(singleton([A, entry], [], fresh)), [A, ByKey])),
      resolve().scope([], [singleton([A, entry], [], fresh)])(),
    ];
    for (const core of cores) {
      const app = resolve(both(...features(core)));
      assertEquals([...app.get(ByKey).keys()], ["core", "x", "y"]);
      assertStrictEquals(app.get(A), core.get(A));
    }
  });

  it("brings it once into a child of that core as well", () => {
    const core = resolve(singleton([A, entry], [], fresh));
    assertEquals([...core.child(both(...features(core))).get(ByKey).keys()], ["core", "x", "y"]);
  });

  it("is a duplicate for a transient, and for the singletons of two scopes", () => {
    const open = resolve().scope([], [singleton([A, entry], [], fresh)]);
    for (const pair of [features(resolve(transient([A, entry], [], fresh))), [open(), open()]]) {
      assertEquals(problems(both(...pair)), ["duplicate-key: ByKey", "duplicate: A"]);
    }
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

describe("toMermaid", () => {
  it("writes no name so that it reads as a direction statement", () => {
    const name = "text direction LR, direction  TB";
    const named = defineModule(name, () => [value(token(name).of<number>(), 1)]);
    const text = toMermaid(describeGraph(resolve(named())));
    assert(!/direction\s/.test(text), text);
    assertEquals(text.split("text direction#32;LR").length, 3);
  });
});
