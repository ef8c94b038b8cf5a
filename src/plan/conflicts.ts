// The problems that merging finds.

import { plain, show } from "../wiring/arguments.ts";
import { showPlace } from "../wiring/target.ts";
import type { Claim } from "./catalog.ts";
import { type Problem, problem } from "./graph_error.ts";
import { nameOf, type Node, showNode } from "./node.ts";

function where({ kind, recipe }: Node): string {
  if (kind === "input") return "as a scope's input";
  const module = recipe!.module;
  return module === undefined ? "outside any module" : `in module ${show(module)}`;
}

/** Claims that cannot all hold. One of them may be the `inherited` one. */
export function duplicate(claims: Claim[], canOverride: boolean, inherited?: Claim): Problem {
  const { token, key } = claims[0]!.place;
  const isEntry = token.kind === "map";
  const target = isEntry ? `intoMap(${plain(token.name)}, ${show(key)})` : plain(token.name);
  const origins = claims.map((claim) =>
    where(claim.node) + (claim.place.role === "plain" ? "" : ` as ${claim.place.role}`) +
    (claim === inherited ? " (in an ancestor)" : "")
  );
  // An input cannot be an override.
  const fix = claims[1]!.node.kind === "input"
    ? `fallback(${target}) for a binding that the input replaces`
    : `override(${target}) to replace ${isEntry ? "an entry" : "a binding"}`;
  return problem(
    isEntry ? "duplicate-key" : "duplicate",
    [token.name],
    `Duplicate ${isEntry ? `key: ${show(key)} in` : "binding:"} ${show(token.name)}`,
    `Bound ${origins.join(" and ")}`,
    canOverride && claims.length === 2 &&
      `Hint: use ${fix}`,
  );
}

export function repeatedSingleton(node: Node): Problem {
  return problem(
    "duplicate",
    [nameOf(node)],
    `Duplicate binding: ${show(nameOf(node))}`,
    `An ancestor already has this singleton, bound ${where(node)}`,
    "Hint: leave it out of the child to share the ancestor's instance",
  );
}

export function unusedOverride(claims: Claim[]): Problem {
  const { node, place } = claims[0]!;
  return problem(
    "unused-override",
    [place.token.name],
    `Unused override: "${showPlace(place)}"`,
    `Bound ${where(node)}, with nothing to replace`,
  );
}

export function mutualReplacement(cycle: Node[]): Problem {
  return problem(
    "cycle",
    cycle.map(nameOf),
    "Cycle: bindings replace each other",
    cycle.map(showNode).join(" -> "),
  );
}
