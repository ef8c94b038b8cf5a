// deno-lint-ignore-file no-explicit-any
import * as sheaf from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { graphError, resolve } from "../support/graph.ts";
import { Interpreter, type Need, type Place, type Spec } from "./interpreter.ts";

const PLAIN = ["P0", "P1", "P2", "P3", "P4"];
const SETS = ["S0", "S1"];
const MAPS = ["M0"];
const TOKENS: Record<string, any> = Object.fromEntries([
  ...PLAIN.map((name) => [name, sheaf.token(name).of()]),
  ...SETS.map((name) => [name, sheaf.token(name).setOf()]),
  ...MAPS.map((name) => [name, sheaf.token(name).mapOf()]),
]);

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
  return { lifetime, places, needs: needs.slice(0, { value: 0, alias: 1 }[lifetime as string]) };
});

const levels = fc.array(
  fc.record({
    bindings: fc.array(binding, { maxLength: 12, size: "max" }),
    asScope: fc.boolean(),
  }),
  { minLength: 1, maxLength: 4, size: "max" },
);
const requests = fc.array(fc.tuple(fc.nat(3), need), { minLength: 12, maxLength: 12 });

function toDependency(need: Need): any {
  if (typeof need === "string") return TOKENS[need];
  const dep = toDependency(need.dep);
  if (need.kind === "firstOf") return sheaf.firstOf(dep, toDependency(need.otherwise));
  return (sheaf[need.kind] as any)(dep);
}

function toTarget({ token, key, role, order, spread }: Place): any {
  const own = TOKENS[token];
  if (own.kind === "set") return (spread ? sheaf.allIntoSet : sheaf.intoSet)(own, { order });
  const place = own.kind === "map" ? sheaf.intoMap(own, key) : own;
  return role ? sheaf[role](place) : place;
}

function toBinding(spec: Spec, run: Interpreter["run"]): sheaf.Binding {
  const target = spec.places.map(toTarget);
  const deps = spec.needs.map(toDependency);
  const bind = sheaf[spec.lifetime] as any;
  if (spec.lifetime === "value") return bind(target, spec.id || undefined);
  if (spec.lifetime === "alias") return bind(target, deps[0]);
  return bind(target, deps, (...args: unknown[]) => run(spec, args));
}

/** Makes factories that log their runs, and number their results. */
function factories() {
  const log: number[] = [];
  const run = ({ id }: Spec, args: unknown[]) => ({
    made: [id, log.push(id)],
    args,
    [Symbol.iterator]: () => [`from ${id}`, "common"].values(),
  });
  return { log, run };
}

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
      let id = 0;

      for (const [level, { bindings, asScope }] of levels.entries()) {
        model.specs.push(...bindings.map((each) => ({ ...each, level, id: id++ })));
        const parent = resolvers.at(-1);
        const list = (): sheaf.Bindings =>
          model.specs.filter((spec) => spec.level === level).map((s) => toBinding(s, real.run));

        // Most random graphs are unsound. Each loses a binding at a time until it is sound.
        while (true) {
          const conflicts = model.conflicts(level);
          const faults = conflicts.length ? conflicts : model.gaps(level);
          if (!faults.length) break;
          const found = graphError(list(), parent).problems
            .filter(({ kind }) => !conflicts.length || kind !== "missing" && kind !== "cycle")
            .map(({ kind, path }) => kind === "cycle" ? kind : `${kind} ${path.at(-1)}`);
          assertEquals(found.sort(), faults.map(({ label }) => label).sort());
          met.add(found[0].split(" ")[0]);
          model.specs = model.specs.filter((spec) => spec !== faults[0].culprit);
        }
        resolvers.push(
          !parent ? resolve(list()) : asScope ? parent.scope([], list())() : parent.child(list()),
        );
      }
      assertEquals(real.log, []);

      for (const [index, need] of requests) {
        const level = index % resolvers.length;
        const dep: sheaf.Dependency = toDependency(need);
        assertEquals(resolvers[level].has(dep), model.has(need, level));
        if (!model.has(need, level)) continue;
        assertEquals(expand(resolvers[level].get(dep)), expand(model.get(need, level)));
        assertEquals(real.log, naive.log);
      }
      runs += real.log.length;
    });
    fc.assert(property, { seed: 20261221, numRuns: 250 });
    assertEquals(met.size, 5);
    assert(runs > 4000, `Only ${runs} factories ran`);
  });
});
