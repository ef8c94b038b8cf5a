// Random graphs with decorators, ranked overrides, imports, signals and scopes within scopes.

import fc from "fast-check";
import { MAPS, PLAIN, SETS } from "./graph_bindings.ts";
import { AT_START, type Need, type Place, type Scope, type Spec } from "./graph_model.ts";

const pick = fc.constantFrom;
const upTo = <T>(maxLength: number, item: fc.Arbitrary<T>) =>
  fc.array(item, { maxLength, size: "max" });
const weighted = <T>(...choices: [number, fc.Arbitrary<T>][]) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const name = pick(...PLAIN, ...PLAIN, ...SETS, ...MAPS);
const plain = { token: pick(...PLAIN) };
const entry = { token: pick(...MAPS), key: pick("a", "b") };
const member = { token: pick(...SETS, AT_START), order: pick(0, 0, -1, 1) };
const role = { role: pick(undefined, "fallback", "override"), rank: fc.nat(2) };
const places = fc.oneof(
  fc.tuple(fc.record({ ...plain, ...role })),
  fc.tuple(fc.record({ ...plain, ...role }), upTo(1, fc.record(member)), upTo(1, fc.record(entry))),
  fc.tuple(fc.record({ ...entry, ...role }), upTo(1, fc.record(member))),
  fc.tuple(fc.record({ ...plain, ...role }), fc.record(member)),
).map((parts): Place[] => parts.flat());

/** The test numbers the bindings later. */
const spec = (kind: Spec["kind"], places: fc.Arbitrary<Place[]>, needs?: fc.Arbitrary<Need[]>) =>
  fc.record<Spec>({ id: pick(0), kind: pick(kind), places, needs: needs ?? pick([]) });

/** A dependency in which scopes nest `depth` deep at most. */
export function need(depth: number): fc.Arbitrary<Need> {
  const dep = weighted<Need>(
    [12, name],
    [1, fc.record({ kind: pick("providerMap"), dep: pick(...MAPS) })],
    [2, fc.record({ kind: pick("disposalSignal") })],
    depth ? [3, scope(depth - 1)] : [0, name],
  );
  return weighted<Need>(
    [4, dep],
    [2, fc.record({ kind: pick("optional", "optional", "provider", "lazy"), dep })],
    [1, fc.record({ kind: pick("firstOf"), dep, otherwise: dep })],
  );
}

export function specs(count: number, depth: number): fc.Arbitrary<Spec[]> {
  const dep = need(depth);
  const needs = upTo(2, dep);
  const binding = weighted(
    [2, spec("value", places)],
    [3, spec("singleton", places, needs)],
    [3, spec("transient", places, needs)],
    [3, spec("alias", places, fc.tuple(dep))],
    [
      1,
      spec(
        "transient",
        fc.tuple(fc.record({ ...member, token: pick(...SETS), spread: fc.boolean() })),
        needs,
      ),
    ],
    [3, spec("import", fc.tuple(fc.record(plain)))],
    [4, spec("decorate", fc.tuple(fc.record(plain)), needs)],
    [2, spec("decorate", fc.tuple(fc.record(entry)), needs)],
  );
  return upTo(count, binding);
}

export function scope(depth: number): fc.Arbitrary<Scope> {
  const inputs = upTo(2, spec("input", fc.tuple(fc.record(plain))));
  return fc.record({
    kind: pick("scope"),
    specs: fc.tuple(inputs, specs(5, depth)).map((parts) => parts.flat()),
    uses: upTo(1, name),
  });
}

/** A list in which a few places are bound and overridden, around scopes and inside them. */
export function contested(depth: number): fc.Arbitrary<Spec[]> {
  const place = pick<Place[]>({ token: "P0" }, { token: "P1" }, { token: "M0", key: "a" });
  const roles = depth === 2
    ? pick<Place["role"][]>("override", "override", "fallback")
    : pick<Place["role"][]>(undefined, undefined, "fallback", "override");
  const target = fc.tuple(place, roles, pick(0, 0, 1), upTo(1, fc.record(member)))
    .map(([place, role, rank, sets]): Place[] => [{ ...place, role, rank }, ...sets]);
  const needs = upTo(1, fc.record({ kind: pick("optional"), dep: pick("P0", "P1", "P2", "S0") }));
  const bindings = upTo(
    3,
    weighted(
      [3, spec("singleton", target, needs)],
      [1, spec("transient", target, needs)],
      [1, spec("value", target)],
      [1, spec("decorate", fc.tuple(place), needs)],
    ),
  );
  if (!depth) return bindings;
  const inputs = upTo(1, spec("input", fc.tuple(fc.record({ token: pick("P1", "P2", "P2") }))));
  const scope = fc.record<Scope>({
    kind: pick("scope"),
    specs: fc.tuple(inputs, contested(depth - 1)).map((parts) => parts.flat()),
    uses: pick([]),
  });
  const consumerTarget = weighted([3, pick<Place[][]>([{ token: "S1" }])], [1, target]);
  const consumers = fc.array(spec("singleton", consumerTarget, fc.tuple(scope)), {
    minLength: 1,
    maxLength: 2,
  });
  return fc.tuple(bindings, consumers).map((parts) => parts.flat());
}
