// Finds and explains missing bindings. It also has the hints for a token that resembles a bound
// token.

import { plain, show } from "../../wiring/arguments.ts";
import { showPlace } from "../../wiring/place.ts";
import { namesakeHint, type TokenData } from "../../wiring/token.ts";
import { type BindingNode, depsOf, isWrapper, MISSING, type Node, reachable } from "../node.ts";
import { meaningOf } from "../origin.ts";
import type { Plan } from "../plan.ts";
import { withScopes } from "../scopes.ts";
import { isDecorator } from "../steps/decoration.ts";
import { append, byPlace, cached } from "../table.ts";
import {
  nameOf,
  type Problem,
  problem,
  shownIn,
  showNode,
  showNodes,
  showPath,
  tokenAt,
} from "./graph_error.ts";

/**
 * Gives the hints for an unbound token: a scope that binds it, and bound tokens that resemble it.
 */
type Hints = (token: TokenData) => string[];

/** How many qualified variants of a token the hints name, at most. More would bury the message. */
const MOST_VARIANTS = 4;

function tokensOf(declared: readonly BindingNode[]): TokenData[] {
  return declared.filter((node) => !isDecorator(node))
    .flatMap((node) => node.binding.places.map(({ token }) => token));
}

/**
 * Maps each token that is bound inside a scope, of `plan` or of an ancestor, to the binding that
 * asks for that scope.
 */
function scopeConsumers(plan: Plan): Map<TokenData, BindingNode> {
  const consumers = plan.parent ? scopeConsumers(plan.parent) : new Map();
  for (const [scope, consumer] of withScopes(plan)) {
    if (consumer) { for (const token of tokensOf(scope.declared)) consumers.set(token, consumer); }
  }
  return consumers;
}

export function createHints(plan: Plan): Hints {
  const names = new Set<string>();
  const byUnqualified = new Map<TokenData, TokenData[]>();
  for (const token of tokensOf(plan.allDeclared())) {
    names.add(token.name);
    append(byUnqualified, token.base ?? token, token);
  }
  const consumers = scopeConsumers(plan);
  return (token) => {
    const name = show(token.name);
    const consumer = consumers.get(token);
    const variants = new Set(byUnqualified.get(token.base ?? token)?.slice(0, MOST_VARIANTS));
    return [
      consumer && `Hint: the scope of ${showNode(consumer)} binds ${name}, so ask for it in there`,
      names.has(token.name) && `Hint: ${namesakeHint(token)}`,
      ...[...variants].map((each) => `Hint: ${show(each.name)} is bound`),
    ].filter((hint) => typeof hint === "string");
  };
}

/**
 * The conflicts of a plan and its scopes, which follow it in `plans`. An unused override gains a hint if two tokens have its name, since it
 * was then most likely meant for the other token.
 */
export function conflictsWithHints(plans: readonly Plan[]): Problem[] {
  const firstByName = new Map<string, TokenData>();
  const namesakes = new Map<string | undefined, TokenData>();
  const declared = plans.flatMap((plan, i) => i === 0 ? plan.allDeclared() : plan.declared);
  for (const token of tokensOf(declared)) {
    if (cached(firstByName, token.name, () => token) !== token) namesakes.set(token.name, token);
  }
  return plans.flatMap((plan) => plan.conflicts).map((conflict) => {
    const { kind, path, message } = conflict;
    const token = kind === "unused-override" && namesakes.get(path[0]);
    return token ? problem(kind, path, message, `Hint: ${namesakeHint(token)}`) : conflict;
  });
}

/** Every problem shows at least this much of its path. Few real paths are longer. */
const STEPS_ALWAYS_CLIMBED = 16;

/** Returns the function that gives a path from an outermost consumer down to a node. */
function createPaths(nodes: readonly Node[]): (end: Node) => Node[] {
  const consumers = new Map<Node, Node>();
  for (const node of reachable(nodes)) {
    for (const dep of depsOf(node)) if (!consumers.has(dep)) consumers.set(dep, node);
  }
  const climbed = new Set<Node>();
  return (end) => {
    const path = new Set([end]);
    for (const node of path) {
      const consumer = consumers.get(node);
      // Only the first problem under a long chain shows the whole chain. If each did, many problems
      // would take quadratic time.
      if (consumer && (path.size < STEPS_ALWAYS_CLIMBED || !climbed.has(node))) path.add(consumer);
      climbed.add(node);
    }
    return [...path].reverse();
  };
}

function wrapsNothing(node: BindingNode): boolean {
  return isWrapper(node) && node.wrapped === MISSING;
}

/** The plain tokens that `node` needs or decorates, and that nothing binds. */
function missingFor(node: BindingNode): Set<TokenData> {
  const { binding: { deps, places: [{ token }] }, plan } = node;
  const decorated = wrapsNothing(node) && token.kind === "token" ? [token] : [];
  return new Set([...decorated, ...deps.flatMap((dep) => meaningOf(dep, plan).lacks)]);
}

/** A problem for each map entry that one of `nodes` decorates, and that nothing binds. */
function missingEntries(nodes: readonly BindingNode[]): Problem[] {
  const bids = nodes.filter(wrapsNothing).map((node) => ({ node, place: node.binding.places[0] }));
  const bidsAt = byPlace(bids);
  return bids.filter((bid) => bid.place.token.kind === "map" && bidsAt(bid.place)[0] === bid)
    .map(({ node, place }) =>
      problem(
        "missing",
        [place.token.name, place.token.name],
        `Missing binding: ${showPlace(place)}`,
        `${showNode(node)} decorates an entry that nothing binds`,
      )
    );
}

/** A problem for each token or map entry that one of `nodes` needs, and that nothing binds. */
export function missingBindings(nodes: readonly BindingNode[]): Problem[] {
  const needers = new Map<TokenData, BindingNode[]>();
  for (const node of nodes) for (const token of missingFor(node)) append(needers, token, node);

  const pathTo = createPaths(nodes);
  const hintsByPlan = new Map<Plan, Hints>();
  const tokens = [...needers].flatMap(([token, [first, ...others]]) => {
    if (!first) return [];
    const path = shownIn(pathTo(first));
    const hintsFor = cached(hintsByPlan, first.plan, () => createHints(first.plan));
    return problem(
      "missing",
      [...path.map(nameOf), token.name],
      `Missing binding: ${show(token.name)}`,
      showPath([...path.map(showNode), plain(token.name)]),
      others.length > 0 && `Also needed by: ${showNodes(others)}`,
      wrapsNothing(first) && tokenAt(first) === token &&
        "Hint: a decorator needs a binding to wrap",
      ...hintsFor(token),
    );
  });
  return tokens.concat(missingEntries(nodes));
}
