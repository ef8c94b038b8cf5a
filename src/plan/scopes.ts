// The scopes that bindings ask for, and how an override reaches into them.
//
// An override counts as listed in each such scope that binds its place, at any depth: the scope's plan
// gets a copy of it. One that has nothing to replace in its own resolver is moved, and leaves that.

import type { BindingData } from "../wiring/binding_data.ts";
import type { ScopeData } from "../wiring/dependency.ts";
import { isNonEmpty, OVERRIDE, type PlaceData, PLAIN } from "../wiring/place.ts";
import { type BindingNode, hasLifetime } from "./node.ts";
import { meaningOf } from "./origin.ts";
import { Plan } from "./plan.ts";
import type { Bid } from "./steps/winners.ts";
import { append, byPlace } from "./table.ts";

/** Each scope that a binding of `plan` asks for, with that binding. A replaced one asks for none. */
function scopesOf(plan: Plan): Map<ScopeData, BindingNode> {
  const scopes = new Map<ScopeData, BindingNode>();
  for (const node of plan.unreplacedNodes(plan.declared)) {
    for (const dep of node.binding.asksForScope ? node.binding.deps : []) {
      const { end } = meaningOf(dep, plan);
      if (end?.kind === "scope") scopes.set(end, node);
    }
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
  /** Whether it has nothing to replace in its own resolver. */
  readonly isMoved: boolean;
  /** Whether any scope has a binding for it to replace. */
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
  const own = overrides.map((bid) => ({
    ...bid,
    isMoved: rivalsAt(bid.place).length === 0,
    isUsed: false,
  }));
  const all: Reach[] = [...arriving, ...own];

  const used = arriving.filter((reach) => isUsedIn(asListed, reach, rivalsAt(reach.place)));
  for (const reach of used) reach.isUsed = true;
  // Of several resolvers that override one place, the nearest wins, which may be this scope.
  const allAt = byPlace(all);
  const nearest = used.filter(({ node, place }) => allAt(place).at(-1)?.node.plan === node.plan);
  // Where the scope has the only plain bid, what it inherits is an override, and no second binding.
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
    for (const [scope, { binding }] of scopesOf(plan)) {
      // An override does not reach a scope that it asks for itself, which would never end.
      const passing = all.filter(({ node }) => node.binding.deps !== binding.deps);
      plan.scopePlan(scope, () => planWithScopes(scope.bindings, scope.listed, plan, passing));
    }
    // One that no scope has used goes back, to be reported where it stands.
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

/** New bindings for `reaches`. One that has wholly moved brings its other places, such as sets. */
function copiesOf(reaches: readonly Reach[]): BindingData[] {
  const byBinding = new Map<BindingData, Reach[]>();
  for (const reach of reaches) append(byBinding, reach.node.binding, reach);
  return [...byBinding].flatMap(([binding, own]) => {
    const moved = own.filter(({ isMoved }) => isMoved);
    const isWhole = moved.length === binding.places.filter(isOverride).length;
    const places = isWhole ? binding.places : own.map(({ place }) => place);
    if (!isNonEmpty(places)) return [];
    // With no original, it is not taken for the binding that the scope inherits.
    return { ...binding, places, original: undefined, listing: undefined };
  });
}
