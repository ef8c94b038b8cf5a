// deno-lint-ignore-file no-explicit-any
import type * as sheaf from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { graphError, resolve } from "../support/graph.ts";
import { isDefaultSeed, seedOr } from "../support/seed.ts";
import {
  factories,
  labelOf,
  MAPS,
  PLAIN,
  SETS,
  toBindings,
  toDependency,
} from "./graph_bindings.ts";
import { conflicts, faultsOf, isConflict, mend } from "./graph_faults.ts";
import { Level, type Need, type Place } from "./graph_model.ts";
import { Interpreter } from "./interpreter.ts";

const pick = fc.constantFrom;
const name = pick(...PLAIN, ...SETS, ...MAPS);
const wrap = (dep: fc.Arbitrary<Need>): fc.Arbitrary<Need> =>
  fc.oneof(
    dep,
    fc.record({ kind: pick("optional", "provider", "lazy"), dep }),
    fc.record({ kind: pick("firstOf"), dep, otherwise: dep }),
  );
const need = wrap(wrap(fc.oneof(
  { weight: 8, arbitrary: name },
  { weight: 1, arbitrary: fc.record({ kind: pick("providerMap"), dep: pick(...MAPS) }) },
)));

const role = pick(undefined, undefined, "fallback", "override");
const entry = { token: pick(...MAPS), key: pick("a", "b", "c") };
const member = { token: pick(...SETS), order: pick(0, 0, -1, 1) };
const maybe = (place: fc.Arbitrary<Place>) => fc.array(place, { maxLength: 1 });
const places: fc.Arbitrary<Place[]> = fc.oneof(
  fc.tuple(fc.record({ token: pick(...PLAIN), role })),
  fc.tuple(
    fc.record({ token: pick(...PLAIN), role }),
    maybe(fc.record(member)),
    maybe(fc.record(entry)),
  ),
  fc.tuple(fc.record({ ...entry, role }), maybe(fc.record(member))),
  fc.tuple(fc.record({ ...member, spread: fc.boolean() })),
).map((parts) => parts.flat());

const binding = fc.record({
  lifetime: pick("value", "singleton", "singleton", "transient", "transient", "alias"),
  places,
  needs: fc.array(need, { maxLength: 3 }),
}).map(({ lifetime, places, needs }) => {
  // Only factories give iterables, a value has no needs, and an alias has one.
  if (places[0].spread || lifetime === "alias" && !needs.length) lifetime = "transient";
  needs = needs.slice(0, { value: 0, alias: 1 }[lifetime as string]);
  return { kind: lifetime, places, needs };
});

const levels = fc.array(
  fc.record({
    bindings: fc.array(binding, { maxLength: 12, size: "max" }),
    asScope: fc.boolean(),
  }),
  { minLength: 1, maxLength: 4, size: "max" },
);
const requests = fc.array(fc.tuple(fc.nat(3), need), { minLength: 12, maxLength: 12 });

/** A value as plain data. Each provider in it is called twice, down to a `depth`. */
function expand(value: any, depth = 4): unknown {
  if (typeof value !== "object" && typeof value !== "function") return value;
  const all = (parts: unknown[]) => depth ? parts.map((part) => expand(part, depth - 1)) : [];
  if (typeof value === "function") return { calls: all(depth ? [value(), value()] : []) };
  if (value instanceof Set) return { set: all([...value]) };
  if (value instanceof Map) return { keys: [...value.keys()], values: all([...value.values()]) };
  return { made: value.made, args: all(value.args) };
}

describe("a random graph", () => {
  it("has the problems, values and factory runs that a naive interpreter finds", () => {
    const met = new Set<string>();
    let runs = 0;
    const property = fc.property(levels, requests, (levels, requests) => {
      const [real, naive] = [factories(), factories()];
      const model = new Interpreter(naive.run);
      const resolvers: sheaf.Resolver[] = [];
      const models: Level[] = [];
      let id = 0;

      for (const { bindings, asScope } of levels) {
        const level = new Level(bindings.map((each) => ({ ...each, id: id++ })), models.at(-1));
        const parent = resolvers.at(-1);
        const list = () => toBindings(level.specs, real);

        // Most random graphs are unsound. Each loses a binding at a time until it is sound.
        while (true) {
          const faults = faultsOf(level);
          if (!faults.length) break;
          const labels = graphError(list(), parent).problems.map(labelOf);
          const found = conflicts(level).length ? labels.filter(isConflict) : labels;
          assertEquals(found.sort(), faults.map(({ label }) => label).sort());
          met.add(found[0].split(" ")[0]);
          mend(faults[0]);
        }
        models.push(level);
        resolvers.push(
          !parent ? resolve(list()) : asScope ? parent.scope([], list())() : parent.child(list()),
        );
      }
      assertEquals(real.log, []);

      for (const [index, need] of requests) {
        const level = index % resolvers.length;
        const dep: sheaf.Dependency = toDependency(need, real);
        assertEquals(resolvers[level].has(dep), models[level].has(need));
        if (!models[level].has(need)) continue;
        assertEquals(expand(resolvers[level].get(dep)), expand(model.get(need, models[level])));
        assertEquals(real.log, naive.log);
      }
      runs += real.log.length;
    });
    fc.assert(property, { seed: seedOr(20261221), numRuns: 250 });
    if (!isDefaultSeed) return;
    assertEquals(met.size, 5);
    assert(runs > 4000, `Only ${runs} factories ran`);
  });
});
