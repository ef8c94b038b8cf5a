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
import { append, byPlace } from "./table.ts";

function scopesAskedBy({ binding }: BindingNode, plan: Plan): ScopeData[] {
  if (!binding.asksForScope) return [];
  return binding.deps.map((dep) => meaningOf(dep, plan).end).filter((end) => end?.kind === "scope");
}

/** Each scope that a binding of `plan` asks for, with that binding. A replaced one asks for none. */
function scopesOf(plan: Plan): Map<ScopeData, BindingNode> {
  const scopes = new Map<ScopeData, BindingNode>();
  for (const node of plan.unreplacedNodes(plan.declared)) {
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
  /** Whether neither its resolver nor an ancestor binds its place, so that it is for scopes alone. */
  readonly isMoved: boolean;
  /** Whether all the overrides of its binding are moved. Its other places, such as sets, then go too. */
  readonly hasLeft: boolean;
  /** Set by the first scope that has a binding for it to replace. */
  isUsed: boolean;
}

/** Plans a resolver, and the scopes that its bindings ask for. `arriving` has the nearest last. */
export function planWithScopes(
  bindings: readonly BindingData[],
  listed: unknown,
  parent: Plan | undefined,
  arriving: readonly Reach[] = [],
): Plan {
  const asListed = new Plan(bindings, listed, parent);
  if (!asListed.hasScopes && arriving.length === 0) return asListed;

  const overrides = bidsOf(asListed.declared).filter(({ place }) => isOverride(place));
  // Only overrides ask for rivals, and a large ancestor takes long to list.
  const inSight = overrides.length + arriving.length > 0 ? asListed.allDeclared() : [];
  const rivalsAt = byPlace(bidsOf(inSight).filter(({ place }) => !isOverride(place)));
  const isUnbound = (place: PlaceData) => rivalsAt(place).length === 0;
  const own = overrides.map((bid) => ({
    ...bid,
    isMoved: isUnbound(bid.place),
    hasLeft: bid.node.binding.places.filter(isOverride).every(isUnbound),
    isUsed: false,
  }));
  const all: Reach[] = [...arriving, ...own];

  const used = arriving.filter((reach) => isUsedIn(asListed, reach, rivalsAt(reach.place)));
  for (const reach of used) reach.isUsed = true;
  // Of several resolvers that override one place, the nearest wins, which may be this scope.
  const allAt = byPlace(all);
  const nearest = used.filter(({ node, place }) => allAt(place).at(-1)?.node.plan === node.plan);
  // A plain binding is a duplicate of an inherited override. But if the scope has the only plain one,
  // the list is sound without that override, and must stay so with it.
  const arrivingAt = byPlace(arriving);
  const ignoresInherited = (place: PlaceData) => {
    const [only, second] = rivalsAt(place).filter(isPlain);
    return arrivingAt(place).length > 0 && only?.node.plan === asListed && !second;
  };

  function attempt(moved: readonly Reach[]): Plan {
    const plan = moved.length + arriving.length === 0 ? asListed : new Plan(
      [...less(bindings, moved), ...copiesOf(nearest)],
      listed,
      parent,
      ignoresInherited,
    );
    for (const scope of scopesOf(plan).keys()) {
      // An override does not reach a scope that it asks for itself, which would never end.
      const passing = all.filter(({ node }) => !scopesAskedBy(node, plan).includes(scope));
      plan.scopePlan(
        scope,
        () => planWithScopes(bindingsOfScope(scope), scope.listed, plan, passing),
      );
    }
    // If no scope has used one, the list is faulty. It is planned again with that one, which reports it.
    const rightlyMoved = moved.filter(({ isUsed }) => isUsed);
    return rightlyMoved.length === moved.length ? plan : attempt(rightlyMoved);
  }
  return attempt(own.filter(({ isMoved }) => isMoved));
}

function bidsOf(nodes: readonly BindingNode[]): Bid[] {
  return nodes.filter((node) => !hasLifetime(node, "decorator"))
    .flatMap((node) => node.binding.places.map((place) => ({ node, place })));
}

function isOverride(place: PlaceData): boolean {
  return place.rank >= OVERRIDE;
}

function isPlain({ place }: Bid): boolean {
  return place.rank === PLAIN;
}

/** Whether `scope` has a binding for `reach` to replace. `rivals` has the ancestors' bids first. */
function isUsedIn(scope: Plan, reach: Reach, rivals: readonly Bid[]): boolean {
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
