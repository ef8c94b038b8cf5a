import {
  alias,
  importFrom,
  intoMap,
  optional,
  type Resolver,
  singleton,
  transient,
  value,
} from "@sheaf/sheaf";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { A, B, ByKey, fresh, problems, resolve } from "../support/graph.ts";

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

  it("brings an alias of an unbound optional once, even from features with no core", () => {
    const feature = () => resolve(alias([A, entry], optional(B)));
    const app = resolve(both(feature(), feature()));
    assertEquals([app.get(A), [...app.get(ByKey).keys()]], [undefined, ["core"]]);
  });

  it("is a duplicate for a transient, and for the singletons of two scopes", () => {
    const open = resolve().scope([], [singleton([A, entry], [], fresh)]);
    for (const pair of [features(resolve(transient([A, entry], [], fresh))), [open(), open()]]) {
      assertEquals(problems(both(...pair)), ["duplicate-key: ByKey", "duplicate: A"]);
    }
  });
});
