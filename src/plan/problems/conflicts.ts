// The messages for bindings that conflict: duplicates, unused overrides, and bindings that replace
// each other.

import { show } from "../../wiring/arguments.ts";
import type { BindingData } from "../../wiring/binding_data.ts";
import { flatten, isBinding, showPosition } from "../../wiring/module.ts";
import {
  mainPlace,
  type PlaceData,
  PLAIN,
  showPlace,
  showRank,
  showTarget,
} from "../../wiring/place.ts";
import { type BindingNode, hasLifetime } from "../node.ts";
import type { Plan } from "../plan.ts";
import type { Bid } from "../steps/winners.ts";
import { append, cached } from "../table.ts";
import { nameOf, type Problem, problem, showNode } from "./graph_error.ts";

function where({ binding: { lifetime, module } }: BindingNode): string {
  if (lifetime === "input") return "as a scope's input";
  return module === undefined ? "outside any module" : `in module ${show(module)}`;
}

/** Where a binding stands in the arrays that the user gave. */
interface Spot {
  readonly position: string;
  /** The innermost array, which is most often a module's result. */
  readonly list: readonly unknown[];
}

/**
 * The spots of a plan's bindings, by binding id, which copies share. They are found once for each
 * plan, however many problems ask.
 */
const spotsByPlan = /* @__PURE__ */ new WeakMap<Plan, Map<number, Spot>>();

function spotOf({ plan, binding }: BindingNode): Spot | undefined {
  const spots = cached(spotsByPlan, plan, () => {
    const found = new Map<number, Spot>();
    flatten(plan.listed ?? [], "create resolver", ({ id }, cursor) => {
      if (!found.has(id)) found.set(id, { position: showPosition(cursor), list: cursor.list });
    });
    return found;
  });
  return spots.get(binding.id);
}

/**
 * Whether two arrays look like the results of two calls of one module function. Each call makes new
 * objects, so this compares only targets, primitive values and the source text of functions.
 */
function looksRepeated(a: readonly unknown[], b: readonly unknown[]): boolean {
  const sourceOf = ({ source }: BindingData) =>
    typeof source === "function"
      ? Function.prototype.toString.call(source)
      : typeof source === "object" || source;
  const looksAlike = (x: unknown, y: unknown) =>
    isBinding(x) && isBinding(y)
      ? showPlace(x.places[0]) === showPlace(y.places[0]) && sourceOf(x) === sourceOf(y)
      : typeof x === typeof y;
  return a !== b && a.length === b.length && a.every((item, i) => looksAlike(item, b[i]));
}

/**
 * Says whether the user marked a bid as a fallback or an override. A `stopTimeout` is a fallback
 * only internally, so it shows no mark.
 */
function markOf({ node, place }: Bid): string {
  return place.rank === PLAIN || hasLifetime(node, "stopTimeout") ? "" : ` as ${showRank(place)}`;
}

/** The hint that says how to let one of two duplicates win, or `false` if no mark would help. */
function fixFor(first: Bid, second: Bid, inherited: Bid | undefined): string | false {
  if (hasLifetime(second.node, "stopTimeout")) return "list one stopTimeout in each resolver";
  const target = showTarget(second.place);
  // An input and an import cannot be marked. And marking an ancestor's binding as an override would
  // leave the child's binding a duplicate.
  const canBeMarked = ({ node }: Bid) =>
    !hasLifetime(node, "input") && !hasLifetime(node, "import");
  if (canBeMarked(second) || first !== inherited && canBeMarked(first)) {
    return `use override(${target}) to replace ${
      second.place.token.kind === "map" ? "an entry" : "a binding"
    }`;
  }
  return canBeMarked(first) && first.place.rank === PLAIN &&
    `use fallback(${target}) for a binding that the ${second.node.binding.lifetime} replaces`;
}

/**
 * The problem of several `bids` for one place. One of the bids may be an ancestor's, `inherited`.
 * `canOverride` is false if the place has an override already, so that a hint must not suggest one.
 */
export function duplicate(
  { token, key }: PlaceData,
  bids: readonly Bid[],
  inherited: Bid | undefined,
  canOverride: boolean,
): Problem {
  const isEntry = token.kind === "map";
  const spots = bids.map((bid) => bid === inherited ? undefined : spotOf(bid.node));
  const bidsByModule = new Map<string | undefined, Bid[]>();
  for (const bid of bids) append(bidsByModule, bid.node.binding.module, bid);
  const origins = bids.map((bid, i) => {
    const position = spots[i]?.position;
    const { module } = bid.node.binding;
    // A module's name is enough, unless another bid has the same.
    let origin = where(bid.node);
    if (position && module === undefined) origin = `at ${position}`;
    else if (position && bidsByModule.get(module)?.length !== 1) {
      origin += ` at ${position}`;
    }
    return origin + markOf(bid) + (bid === inherited ? " (in an ancestor)" : "");
  });
  const [one, other] = spots;
  const [first, second, third] = bids;
  const isRepeated = one && other && first?.node.binding.module === undefined &&
    looksRepeated(one.list, other.list);
  const fix = canOverride && first && second && !third && fixFor(first, second, inherited);
  return problem(
    isEntry ? "duplicate-key" : "duplicate",
    [token.name],
    `Duplicate ${isEntry ? `key: ${show(key)} in` : "binding:"} ${show(token.name)}`,
    `Bound ${origins.join(" and ")}`,
    isRepeated && "Hint: if one module is listed twice, list it once or wrap it in defineModule",
    fix && `Hint: ${fix}`,
  );
}

export function repeatedSingleton(node: BindingNode): Problem {
  const place = mainPlace(node.binding.places);
  return problem(
    "duplicate",
    [nameOf(node)],
    `Duplicate binding: ${place.token.kind === "map" ? showPlace(place) : show(nameOf(node))}`,
    `An ancestor already has this singleton, bound ${where(node)}`,
    "Hint: leave it out of the child to share the ancestor's instance, " +
      "or out of the ancestor to give each child its own",
  );
}

export function unusedOverride({ node, place }: Bid): Problem {
  return problem(
    "unused-override",
    [place.token.name],
    `Unused override: "${showPlace(place)}"`,
    `Bound ${where(node)}, with nothing to replace`,
    "Hint: to replace an input, or what a later child or scope binds, list the override in there",
    node.plan.parent &&
      "Hint: to reach the scope of an ancestor's binding, list it in that ancestor",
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
