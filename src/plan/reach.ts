import type { BindingData } from "../wiring/binding_data.ts";
import type { ScopeData } from "../wiring/dependency.ts";
import { isNonEmpty, OVERRIDE, type PlaceData, PLAIN } from "../wiring/place.ts";
import { type BindingNode, hasLifetime } from "./node.ts";
import { meaningOf } from "./origin.ts";
import type { Plan } from "./plan.ts";
import type { Bid } from "./steps/winners.ts";
import { append, byPlace } from "./table.ts";

/** An override on its way from its resolver into the scopes below. */
export interface Reach extends Bid {
  /** Its position among the overrides of its resolver. */
  readonly position: number;
  /** Whether neither its resolver nor an ancestor binds its place, so that it is for scopes alone. */
  readonly isMoved: boolean;
  /** Whether all the overrides of its binding are moved. Its other places, such as sets, then go too. */
  readonly hasLeft: boolean;
  /** Set by the first scope that has a binding for it to replace. */
  isUsed: boolean;
}

/**
 * The way from a resolver with overrides down into one scope. That scope looks up only the places
 * that it binds, so its cost does not grow with the number of overrides around it.
 */
export interface Way {
  /** The plan that asks for the scope. */
  readonly plan: Plan;
  readonly scope: ScopeData;
  /** The overrides that are listed in that plan. */
  readonly overridesAt: (place: PlaceData) => readonly Reach[];
  /** The way into that plan, if there are overrides further out. */
  readonly outer: Way | undefined;
}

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
    const hasLeft = places.every(isUnbound);
    for (const place of places) {
      const position = overrides.length;
      overrides.push({ node, place, position, isMoved: isUnbound(place), hasLeft, isUsed: false });
    }
  }
  return overrides;
}

/** The overrides of `place` that come along `way`, the outermost resolver's first. */
export function arrivingAt(place: PlaceData, way: Way | undefined): readonly Reach[] {
  if (!way) return [];
  const outer = arrivingAt(place, way.outer);
  const listed = way.overridesAt(place);
  if (outer.length + listed.length === 0) return outer;
  // An override does not reach a scope that it asks for itself, which would never end.
  return [...outer, ...listed]
    .filter(({ node }) => !scopesAskedBy(node, way.plan).includes(way.scope));
}

/** The overrides that arrive for the places which `scope` lists: outermost first, then in list order. */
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

/** Whether `scope` has a binding for `reach` to replace. */
export function isUsedIn(scope: Plan, reach: Reach): boolean {
  const rivals = rivalsIn(scope, reach.place);
  const holder = rivals.findLast(isPlain) ?? rivals.at(-1);
  if (holder?.node.plan !== scope || hasLifetime(holder.node, "input")) return false;
  // A fallback gives way to an override that its resolver keeps, and so needs no copy of it.
  return isPlain(holder) || reach.isMoved;
}

export function isNearest({ node, place }: Reach, way: Way | undefined): boolean {
  return arrivingAt(place, way).at(-1)?.node.plan === node.plan;
}

export function hasOnlyPlainBid(scope: Plan, place: PlaceData): boolean {
  const [only, second] = rivalsIn(scope, place).filter(isPlain);
  return only?.node.plan === scope && !second;
}

/** `bindings`, less the places that are `moved`. With its last override, a whole binding goes. */
export function less(bindings: readonly BindingData[], moved: readonly Reach[]): BindingData[] {
  const movedAt = byPlace(moved);
  return bindings.flatMap((binding) => {
    const places = binding.places.filter((each) => !isOverride(each) || !movedAt(each).length);
    if (places.length === binding.places.length) return binding;
    if (!isNonEmpty(places) || !places.some(isOverride)) return [];
    return { ...binding, places, original: binding.original ?? binding };
  });
}

/** The bindings that a scope gets for `reaches`, each with the places that it overrides there. */
export function copiesOf(reaches: readonly Reach[]): BindingData[] {
  const byBinding = new Map<BindingData, Reach[]>();
  for (const reach of reaches) append(byBinding, reach.node.binding, reach);
  return [...byBinding].flatMap(([binding, own]) => {
    const places = binding.places.filter((each) =>
      own.some(({ place, hasLeft }) => each === place || hasLeft && !isOverride(each))
    );
    // With no `original` or `listing`, it does not count as the binding that the scope inherits.
    return isNonEmpty(places)
      ? { ...binding, places, original: undefined, listing: undefined }
      : [];
  });
}
