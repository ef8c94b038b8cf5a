// Finds and explains dependency cycles, and chains of dependencies that are too long.
//
// A *knot* is a group of nodes that all need each other, directly or not. It may hold many cycles,
// and is reported as one problem.

import { plain, show } from "../../wiring/arguments.ts";
import { mainPlace, OVERRIDE, showTarget } from "../../wiring/place.ts";
import {
  type BindingNode,
  components,
  eagerDepsOf,
  hasLifetime,
  isBindingNode,
  isNamed,
  isWrapper,
  MAX_DEPTH,
  type NamedNode,
  type Node,
} from "../node.ts";
import {
  nameOf,
  type Problem,
  problem,
  shownIn,
  showNode,
  showNodes,
  showPath,
} from "./graph_error.ts";

/** A shortest way from `start` back to itself through `knot`, with `start` at both ends. */
function shortestLoop(start: BindingNode, knot: ReadonlySet<Node>): NamedNode[] {
  const reachedFrom = new Map<Node, NamedNode>();
  const queue: NamedNode[] = [start];
  for (const node of queue) {
    for (const dep of eagerDepsOf(node).filter(isNamed)) {
      if (!knot.has(dep) || reachedFrom.has(dep)) continue;
      reachedFrom.set(dep, node);
      queue.push(dep);
    }
  }
  const backwards: NamedNode[] = [];
  for (let node = reachedFrom.get(start); node && node !== start; node = reachedFrom.get(node)) {
    backwards.push(node);
  }
  return [start, ...backwards.reverse(), start];
}

/** Suggests a provider on the last edge of `loop` where one can be used. */
function providerHint(loop: readonly NamedNode[]): string | undefined {
  const isAsync = (node: Node) => hasLifetime(node, "asyncSingleton");
  const edges = loop.flatMap((consumer, i) => {
    const dep = loop[i + 1];
    // An alias has no factory to call a provider, and a decorator is handed its value directly.
    if (!dep || consumer.kind !== "binding" || hasLifetime(consumer, "alias")) return [];
    return isWrapper(consumer) && consumer.wrapped === dep ? [] : { consumer, dep };
  });
  // An async factory usually awaits what it is given, and would then wait for itself. So the hint
  // prefers a consumer that is not async.
  const edge = edges.findLast(({ consumer }) => !isAsync(consumer)) ?? edges.at(-1);
  if (!edge) return;
  const call = `${loop.some(isAsync) ? "asyncProvider" : "provider"}(${plain(nameOf(edge.dep))})`;
  return `Hint: ${call} in ${showNode(edge.consumer)} would break the cycle, ` +
    "but must not be called while its factory, or another in the cycle, runs";
}

/**
 * The hints for a cycle. A binding that asks for its own token, as in
 * `singleton(override(Db), [Db], …)`, is usually meant to wrap the earlier binding.
 */
function hintsFor(start: BindingNode, loop: readonly NamedNode[]): (string | undefined)[] {
  const isOneStep = loop.length === 2;
  if (!isOneStep || hasLifetime(start, "alias")) return [providerHint(loop)];
  const place = mainPlace(start.binding.places);
  const target = showTarget(place);
  if (isWrapper(start)) return [`Hint: a decorator of ${target} need not list it as a dependency`];
  const hint = `Hint: to wrap another binding of ${target}, use decorate(${target}, …)`;
  return place.rank >= OVERRIDE ? [hint] : [hint, providerHint(loop)];
}

/** The problem of one knot, shown by a shortest cycle through `start`. */
function cycle(start: BindingNode, knot: readonly Node[]): Problem {
  const loop = shortestLoop(start, new Set(knot));
  const inLoop = new Set(loop);
  const others = knot.filter(isBindingNode).filter((node) => !inLoop.has(node));
  const path = shownIn(loop);
  return problem(
    "cycle",
    path.map(nameOf),
    `Cycle: ${show(nameOf(start))} needs itself`,
    path.map(showNode).join(" -> "),
    others.length > 0 && `Also in cycles with these: ${showNodes(others)}`,
    ...hintsFor(start, loop),
  );
}

function tooDeep(chain: readonly Node[], height: number): Problem {
  const path = shownIn(chain);
  return problem(
    "too-deep",
    path.map(nameOf),
    `Too deep: a chain of ${height} bindings, where the limit is ${MAX_DEPTH}`,
    showPath(path.map(showNode)),
  );
}

/** A problem for each knot of cycles, and one for the longest chain if that is too long. */
export function cyclesAndDepth(nodes: readonly Node[]): Problem[] {
  const problems: Problem[] = [];
  const reported = new Set<number>();
  const heights = new Map<Node | undefined, number>();
  const heightOf = (node: Node | undefined) => heights.get(node) ?? 0;
  const tallest = (among: readonly Node[]) =>
    among.reduce<Node | undefined>((a, b) => heightOf(b) > heightOf(a) ? b : a, undefined);

  for (const group of components(nodes, eagerDepsOf)) {
    const start = group.find(isBindingNode);
    if (start && (group.length > 1 || eagerDepsOf(start).includes(start))) {
      // A scope's plan has copies of the inherited transients, and so of their cycles. A knot whose
      // bindings have all been reported is left out.
      const ids = group.filter(isBindingNode).map(({ binding }) => binding.id);
      if (!ids.every((id) => reported.has(id))) problems.push(cycle(start, group));
      for (const id of ids) reported.add(id);
      continue;
    }
    for (const node of group) {
      heights.set(node, heightOf(tallest(eagerDepsOf(node))) + (start ? 1 : 0));
    }
  }

  const chain: Node[] = [];
  for (let node = tallest(nodes); node; node = tallest(eagerDepsOf(node))) chain.push(node);
  const height = heightOf(chain[0]);
  if (height > MAX_DEPTH) problems.push(tooDeep(chain, height));
  return problems;
}
