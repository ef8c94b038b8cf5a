// The problems of bindings that cannot stand together.

import { plain, show } from "../wiring/arguments.ts";
import { type PlaceData, PLAIN, showPlace, showRank } from "../wiring/place_data.ts";
import { type Problem, problem } from "./graph_error.ts";
import { nameOf, showNode } from "./names.ts";
import { type BindingNode, hasLifetime } from "./node.ts";
import type { Bid } from "./winners.ts";

function where({ binding: { lifetime, module } }: BindingNode): string {
  if (lifetime === "input") return "as a scope's input";
  return module === undefined ? "outside any module" : `in module ${show(module)}`;
}

/** What the user has marked a bid as. A `stopTimeout` is a fallback only inside. */
function markOf({ node, place }: Bid): string {
  return place.rank === PLAIN || hasLifetime(node, "stopTimeout") ? "" : ` as ${showRank(place)}`;
}

/** A token or a map entry as a program names it. */
export function showTarget({ token, key }: PlaceData): string {
  return token.kind === "map" ? `intoMap(${plain(token.name)}, ${show(key)})` : plain(token.name);
}

/** How the second of two bids can get its place. */
function fixFor({ node, place }: Bid): string {
  if (node.binding.lifetime === "stopTimeout") return "list one stopTimeout in each resolver";
  const target = showTarget(place);
  // An input cannot be an override.
  if (node.binding.lifetime === "input") {
    return `use fallback(${target}) for a binding that the input replaces`;
  }
  return `use override(${target}) to replace ${
    place.token.kind === "map" ? "an entry" : "a binding"
  }`;
}

/** Bids for `place` that cannot all hold. One of them may be the `inherited` one. */
export function duplicate(
  { token, key }: PlaceData,
  bids: readonly Bid[],
  inherited: Bid | undefined,
  canOverride: boolean,
): Problem {
  const isEntry = token.kind === "map";
  const origins = bids.map((bid) =>
    where(bid.node) + markOf(bid) +
    (bid === inherited ? " (in an ancestor)" : "")
  );
  const [, second, third] = bids;
  return problem(
    isEntry ? "duplicate-key" : "duplicate",
    [token.name],
    `Duplicate ${isEntry ? `key: ${show(key)} in` : "binding:"} ${show(token.name)}`,
    `Bound ${origins.join(" and ")}`,
    canOverride && second && !third && `Hint: ${fixFor(second)}`,
  );
}

export function repeatedSingleton(node: BindingNode): Problem {
  return problem(
    "duplicate",
    [nameOf(node)],
    `Duplicate binding: ${show(nameOf(node))}`,
    `An ancestor already has this singleton, bound ${where(node)}`,
    "Hint: leave it out of the child to share the ancestor's instance",
  );
}

export function unusedOverride({ node, place }: Bid): Problem {
  return problem(
    "unused-override",
    [place.token.name],
    `Unused override: "${showPlace(place)}"`,
    `Bound ${where(node)}, with nothing to replace`,
  );
}

export function mutualReplacement(ring: readonly BindingNode[]): Problem {
  return problem(
    "cycle",
    ring.map(nameOf),
    "Cycle: bindings replace each other",
    ring.map(showNode).join(" -> "),
  );
}
