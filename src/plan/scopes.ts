// The scopes that bindings ask for, and how an override reaches into them.
//
// An override counts as listed in each such scope that binds its place, at any depth, unless as an
// input. So that scope is planned with a copy of it. If only scopes bind the place, the override is
// moved: its own resolver is planned without it. `steps/winners.ts` explains bids and places.

import type { BindingData } from "../wiring/binding_data.ts";
import { bindingsOfScope, type ScopeData } from "../wiring/dependency.ts";
import { isNonEmpty, OVERRIDE, type PlaceData, PLAIN } from "../wiring/place.ts";
import { type BindingNode, hasLifetime } from "./node.ts";
import { meaningOf } from "./origin.ts";
import { Plan } from "./plan.ts";
import type { Bid } from "./steps/winners.ts";
import { append, byPlace, cached } from "./table.ts";

function scopesAskedBy({ binding }: BindingNode, plan: Plan): ScopeData[] {
  if (!binding.asksForScope) return [];
  return binding.deps.map((dep) => meaningOf(dep, plan).end).filter((end) => end?.kind === "scope");
}

/** Each scope that a binding of `plan` asks for, with that binding. A replaced one asks for none. */
function scopesOf(plan: Plan): Map<ScopeData, BindingNode> {
  const scopes = new Map<ScopeData, BindingNode>();
  const consumers = plan.declared.filter(({ binding }) => binding.asksForScope);
  for (const node of plan.unreplacedNodes(consumers)) {
    for (const scope of scopesAskedBy(node, plan)) scopes.set(scope, node);
  }
  return scopes;
}

/** `outermost`, and the plans of its scopes at any depth, each with a binding that asks for it. */
export function withScopes(outermost: Plan): Map<Plan, BindingNode | undefined> {
  const plans = new Map<Plan, BindingNode | undefined>([[outermost, undefined]]);
  for (const [plan] of plans) {
    for (const [scope, consumer] of scopesOf(plan)) plans.set(plan.scopePlan(scope), consumer);
  }
  return plans;
}

/** An override on its way from its resolver into the scopes below. */
interface Reach extends Bid {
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
interface Way {
  /** The plan that asks for the scope. */
  readonly plan: Plan;
  readonly scope: ScopeData;
  /** The overrides that are listed in that plan. */
  readonly overridesAt: (place: PlaceData) => readonly Reach[];
  /** The way into that plan, if there are overrides further out. */
  readonly outer: Way | undefined;
  readonly findings: Findings;
}

/**
 * What earlier plans of one list have found out. A list with an override that no scope uses is
 * planned twice, with all its scopes. If each of those scopes were planned twice again for its own
 * unused overrides, the work would double with each level of nesting.
 */
class Findings {
  /** Each unused override, with its `isUsed` after the second plan, which a later plan must repeat. */
  readonly unused = new Map<PlaceData, boolean>();
  readonly #byScope = new Map<ScopeData, Findings>();

  inside(scope: ScopeData): Findings {
    return cached(this.#byScope, scope, () => new Findings());
  }
}

/** Plans a resolver, and the scopes that its bindings ask for. */
export function planWithScopes(
  bindings: readonly BindingData[],
  listed: unknown,
  parent: Plan | undefined,
  way?: Way,
): Plan {
  const asListed = new Plan(bindings, listed, parent);
  if (!asListed.hasScopes && !way) return asListed;

  const findings = way?.findings ?? new Findings();
  const own = overridesOf(asListed);
  const overridesAt = byPlace(own);
  const arriving = way ? arrivalsIn(asListed, way) : [];
  const used = arriving.filter((reach) => isUsedIn(asListed, reach));
  for (const reach of used) reach.isUsed = true;
  // Of several resolvers that override one place, the nearest wins, which may be this scope.
  const nearest = used.filter(({ node, place }) =>
    overridesAt(place).length === 0 && arrivingAt(place, way).at(-1)?.node.plan === node.plan
  );
  // A plain binding is a duplicate of an inherited override. But if the scope has the only plain one,
  // the list is sound without that override, and must stay so with it.
  const ignoresInherited = (place: PlaceData) => {
    const [only, second] = rivalsIn(asListed, place).filter(isPlain);
    return only?.node.plan === asListed && !second && arrivingAt(place, way).length > 0;
  };

  function attempt(moved: readonly Reach[]): Plan {
    const plan = moved.length + arriving.length === 0 ? asListed : new Plan(
      [...less(bindings, moved), ...copiesOf(nearest)],
      listed,
      parent,
      ignoresInherited,
    );
    for (const scope of scopesOf(plan).keys()) {
      const inward = way || own.length > 0
        ? { plan, scope, overridesAt, outer: way, findings: findings.inside(scope) }
        : undefined;
      plan.scopePlan(
        scope,
        () => planWithScopes(bindingsOfScope(scope), scope.listed, plan, inward),
      );
    }
    return plan;
  }

  // Only planning the scopes tells which overrides they use. The first attempt expects that they
  // use every override that is not known to be unused.
  const { unused } = findings;
  const movable = own.filter(({ isMoved }) => isMoved);
  const plan = attempt(movable.filter(({ place }) => !unused.has(place)));
  if (movable.every(({ place, isUsed }) => isUsed === (unused.get(place) ?? true))) return plan;

  if (unused.size > 0) {
    // The findings are out of date: an `optional(scope(…))` has been met since, or the like.
    unused.clear();
    return planWithScopes(bindings, listed, parent, way);
  }
  // An unused override stays in its own list, whose plan then reports it.
  const staying = movable.filter(({ isUsed }) => !isUsed);
  const second = attempt(movable.filter(({ isUsed }) => isUsed));
  for (const { place, isUsed } of staying) unused.set(place, isUsed);
  return second;
}

/** The overrides that `plan` itself lists. */
function overridesOf(plan: Plan): Reach[] {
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
function arrivingAt(place: PlaceData, way: Way | undefined): readonly Reach[] {
  if (!way) return [];
  const outer = arrivingAt(place, way.outer);
  const listed = way.overridesAt(place);
  if (outer.length + listed.length === 0) return outer;
  // An override does not reach a scope that it asks for itself, which would never end.
  return [...outer, ...listed]
    .filter(({ node }) => !scopesAskedBy(node, way.plan).includes(way.scope));
}

/** The overrides that arrive for the places which `scope` lists: outermost first, then in list order. */
function arrivalsIn(scope: Plan, way: Way): Reach[] {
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
function isUsedIn(scope: Plan, reach: Reach): boolean {
  const rivals = rivalsIn(scope, reach.place);
  const holder = rivals.findLast(isPlain) ?? rivals.at(-1);
  if (holder?.node.plan !== scope || hasLifetime(holder.node, "input")) return false;
  // A fallback gives way to an override that its resolver keeps, and so needs no copy of it.
  return isPlain(holder) || reach.isMoved;
}

/** `bindings`, less the places that are `moved`. With its last override, a whole binding goes. */
function less(bindings: readonly BindingData[], moved: readonly Reach[]): BindingData[] {
  const movedAt = byPlace(moved);
  return bindings.flatMap((binding) => {
    const places = binding.places.filter((each) => !isOverride(each) || !movedAt(each).length);
    if (places.length === binding.places.length) return binding;
    if (!isNonEmpty(places) || !places.some(isOverride)) return [];
    return { ...binding, places, original: binding.original ?? binding };
  });
}

/** The bindings that a scope gets for `reaches`, each with the places that it overrides there. */
function copiesOf(reaches: readonly Reach[]): BindingData[] {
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
