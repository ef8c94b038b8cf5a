// The rules by which an override reaches into scopes. `steps/winners.ts` explains places and bids.
//
// A test lists its overrides beside the application, and they must replace bindings in scopes too:
//
//   [alias(Open, scope([], [value(Db, real)])), value(override(Db), fake)]
//
// As a rule, each scope that binds `Db`, at any depth, is planned with a copy of the override in
// its list. `isUsedIn` has the exceptions. In this example nothing outside the scope binds `Db`, so
// the override is also *moved*: its own resolver is planned without it, and does not gain a `Db`.

import type { BindingData } from "../wiring/binding_data.ts";
import type { ScopeData } from "../wiring/dependency.ts";
import { isNonEmpty, OVERRIDE, type PlaceData, PLAIN } from "../wiring/place.ts";
import { type BindingNode, hasLifetime } from "./node.ts";
import { meaningOf } from "./origin.ts";
import type { Plan } from "./plan.ts";
import type { Bid } from "./steps/winners.ts";
import { append, byPlace } from "./table.ts";

/** One place that a binding overrides, as the scopes below the binding's resolver see it. */
export interface Reach extends Bid {
  /** The override's position among those of its resolver. Copies keep this order. */
  readonly position: number;
  /**
   * Whether the override is meant for scopes alone, because neither its resolver nor an ancestor
   * binds its place.
   */
  readonly isForScopes: boolean;
  /**
   * Whether every override of the binding is meant for scopes alone, so that the whole binding
   * leaves its resolver. Its other places then go along:
   * `value([override(Db), intoSet(Pools)], fake)` adds to the scope's `Pools`, and not to the
   * resolver's.
   */
  readonly isWholeBindingMoved: boolean;
  /** Set to true by the first scope that has a binding for the override to replace. */
  isUsed: boolean;
}

/**
 * One step from a plan into one of its scopes. `outer` links to the earlier steps, back to the
 * outermost resolver that has an override.
 */
export interface Way {
  /** The plan that asks for the scope. */
  readonly plan: Plan;
  readonly scope: ScopeData;
  /**
   * The overrides of one place that are listed in `plan`. This is a look-up and not a list, so that
   * a scope pays only for the places that it binds.
   */
  readonly overridesAt: (place: PlaceData) => readonly Reach[];
  /** The way into `plan`. Absent if no resolver further out has an override. */
  readonly outer: Way | undefined;
}

/** The scopes among a binding's dependencies, once each `optional` and `firstOf` has chosen. */
export function scopesAskedBy({ binding }: BindingNode, plan: Plan): ScopeData[] {
  if (!binding.asksForScope) return [];
  return binding.deps.map((dep) => meaningOf(dep, plan).end).filter((end) => end?.kind === "scope");
}

/** The overrides that `plan` itself lists. */
export function overridesOf(plan: Plan): Reach[] {
  const overrides: Reach[] = [];
  const isUnbound = (place: PlaceData) => rivalsIn(plan, place).length === 0;
  for (const node of plan.declared) {
    const places = node.binding.places.filter(isOverride);
    const isWholeBindingMoved = places.every(isUnbound);
    for (const place of places) {
      const position = overrides.length;
      overrides.push({
        node,
        place,
        position,
        isForScopes: isUnbound(place),
        isWholeBindingMoved,
        isUsed: false,
      });
    }
  }
  return overrides;
}

/** The overrides of `place` that arrive at the end of `way`, the outermost resolver's first. */
export function arrivingAt(place: PlaceData, way: Way | undefined): readonly Reach[] {
  if (!way) return [];
  const outer = arrivingAt(place, way.outer);
  const listed = way.overridesAt(place);
  if (outer.length + listed.length === 0) return outer;
  // An override that depends on a scope is not copied into that scope, or the scope would contain
  // itself. With `job = scope([], [value(fallback(A), 1)])`, `alias(override(A), job)` does not
  // replace the `A` in `job`.
  return [...outer, ...listed]
    .filter(({ node }) => !scopesAskedBy(node, way.plan).includes(way.scope));
}

/**
 * The overrides that arrive for any place that `scope` lists. Those of the outermost resolver come
 * first, and each resolver's are in list order.
 */
export function arrivalsIn(scope: Plan, way: Way): Reach[] {
  const arrivals = scope.declared.flatMap(({ binding }) => binding.places)
    .flatMap((place) => arrivingAt(place, way));
  return [...new Set(arrivals)]
    .sort((a, b) => a.node.plan.level - b.node.plan.level || a.position - b.position);
}

/** The bids that an override of `place` could replace in `plan`, the ancestors' first. */
function rivalsIn(plan: Plan, place: PlaceData): Bid[] {
  return plan.bidsFor(place).filter((bid) => !isOverride(bid.place));
}

function isOverride(place: PlaceData): boolean {
  return place.rank >= OVERRIDE;
}

function isPlain({ place }: Bid): boolean {
  return place.rank === PLAIN;
}

/** Whether `scope` has a binding that only a copy of the override can replace. */
export function isUsedIn(scope: Plan, reach: Reach): boolean {
  const rivals = rivalsIn(scope, reach.place);
  // Find the binding that would fill the place without any override: a plain binding, or else a
  // fallback. If an ancestor has a plain binding, the scope's fallback is unused, and needs no
  // copy.
  const holder = rivals.findLast(isPlain) ?? rivals.at(-1);
  // An override never replaces an input. `scope([User], [])` gets the `User` that it is opened
  // with.
  if (holder?.node.plan !== scope || hasLifetime(holder.node, "input")) return false;
  // A scope's fallback needs no copy of an override that stays in its resolver. The scope inherits
  // the override, and so shares its one instance. For example, this override stays because the
  // resolver binds `Db` too:
  //   [value(fallback(Db), a), value(override(Db), fake),
  //     alias(Open, scope([], [value(fallback(Db), b)]))]
  return isPlain(holder) || reach.isForScopes;
}

/** Whether this override is from the innermost resolver on `way` that overrides its place. */
export function isNearest({ node, place }: Reach, way: Way | undefined): boolean {
  return arrivingAt(place, way).at(-1)?.node.plan === node.plan;
}

/** Whether `scope` has one plain binding of `place`, and no ancestor has another. */
export function hasOnlyPlainBid(scope: Plan, place: PlaceData): boolean {
  const [only, second] = rivalsIn(scope, place).filter(isPlain);
  return only?.node.plan === scope && !second;
}

/**
 * `bindings`, without the overrides that are `moved`. A binding that loses all its overrides is
 * left out as a whole. `value([override(A), override(B)], fake)` stays as
 * `value(override(A), fake)` if the resolver binds `A`, and only a scope binds `B`.
 */
export function withoutMoved(
  bindings: readonly BindingData[],
  moved: readonly Reach[],
): BindingData[] {
  const movedAt = byPlace(moved);
  return bindings.flatMap((binding) => {
    const places = binding.places.filter((each) => !isOverride(each) || !movedAt(each).length);
    if (places.length === binding.places.length) return binding;
    if (!isNonEmpty(places) || !places.some(isOverride)) return [];
    return { ...binding, places, original: binding.original ?? binding };
  });
}

/**
 * The copies that a scope gets of the bindings behind `reaches`. A copy has the places that it
 * overrides in that scope, and the binding's other places if the binding has left its resolver.
 */
export function copiesOf(reaches: readonly Reach[]): BindingData[] {
  const byBinding = new Map<BindingData, Reach[]>();
  for (const reach of reaches) append(byBinding, reach.node.binding, reach);
  return [...byBinding].flatMap(([binding, own]) => {
    const places = binding.places.filter((each) =>
      own.some(({ place, isWholeBindingMoved }) =>
        each === place || isWholeBindingMoved && !isOverride(each)
      )
    );
    // If the override also stays in its resolver, the scope inherits it, and `deduplication.ts`
    // would drop this copy as a repeat. So clear the two fields by which that file recognises
    // repeats.
    return isNonEmpty(places)
      ? { ...binding, places, original: undefined, listing: undefined }
      : [];
  });
}
