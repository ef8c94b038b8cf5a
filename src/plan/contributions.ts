// The members of a set or a map, in their order.

import type { TokenData } from "../wiring/token.ts";
import type { Handover } from "./handover.ts";
import { type BindingNode, type Contribution, isWrapper } from "./node.ts";
import type { Plan } from "./plan.ts";
import type { Winners } from "./winners.ts";

/** An entry stands where its key was first bound, whichever binding fills it now. */
export function entriesOf(map: TokenData, plan: Plan, winners: Winners): Contribution[] {
  const byKey = new Map<unknown, Contribution>();
  for (const { place } of winners.members(map)) {
    const node = plan.nodeAtPlace(map, place.key);
    if (node && !byKey.has(place.key)) byKey.set(place.key, { node, place });
  }
  return [...byKey.values()];
}

export function elementsOf(
  set: TokenData,
  plan: Plan,
  winners: Winners,
  handover: Handover,
): Contribution[] {
  // The difference of two infinite orders is NaN.
  const bids = winners.members(set).sort((a, b) => a.place.order - b.place.order || 0);
  // A replacement may be handed a membership that it has already. It counts once as an element,
  // and once spread.
  const asElement = new Set<BindingNode>();
  const asSpread = new Set<BindingNode>();
  const contributions: Contribution[] = [];
  for (const { node, place } of bids) {
    const filler = handover.fillerOf(node);
    const seen = place.spread ? asSpread : asElement;
    if (seen.has(filler)) continue;
    seen.add(filler);
    // A wrapper at the binding's owning place goes into its sets too.
    const owner = winners.ofOwner(node)?.place;
    const atOwner = owner && plan.nodeAtPlace(owner.token, owner.key);
    const member = atOwner && isWrapper(atOwner) ? atOwner : plan.nodeOfBinding(node);
    contributions.push({ node: member, place });
  }
  return contributions;
}
