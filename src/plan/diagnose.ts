// The problems that linking finds. A sound graph gets here only if it may be too deep.

import { plain, show } from "../wiring/arguments.ts";
import { tokenOf } from "../wiring/dependency.ts";
import type { TokenData } from "../wiring/token.ts";
import { append } from "./catalog.ts";
import { type Problem, problem } from "./graph_error.ts";
import { eagerDeps, named, nameOf, type Node, showNode, tokenAt } from "./node.ts";
import { components, reachable } from "./walk.ts";

/** The most bindings in a chain. Resolving recurses, and every engine has stack for this many. */
export const MAX_DEPTH = 1024;

/** Joins the steps of a path, and shortens a long one in the middle. */
export function showPath(steps: readonly string[]): string {
  const shown = steps.length > 32
    ? [...steps.slice(0, 8), `(${steps.length - 16} more)`, ...steps.slice(-8)]
    : steps;
  return shown.join(" -> ");
}

/** A problem for each token that `nodes` need and nothing binds. */
export function unbound(nodes: readonly Node[], declared: readonly Node[]): Problem[] {
  const missing = new Map<TokenData, Node[]>();
  for (const node of nodes) {
    for (const need of node.recipe!.needs) {
      if (!node.plan.link(need)) append(missing, tokenOf(need), node);
    }
  }
  const consumerOf = new Map<Node, Node>();
  for (const node of reachable(nodes)) {
    for (const dep of node.deps) if (!consumerOf.has(dep)) consumerOf.set(dep, node);
  }
  /** The bound tokens, by name and by unqualified token. */
  const bound = new Map<unknown, TokenData[]>();
  for (const { token } of declared.flatMap((node) => node.recipe!.places)) {
    append(bound, token.name, token);
    append(bound, token.base ?? token, token);
  }

  const shown = new Set<Node>();
  return [...missing].map(([token, consumers]) => {
    const [first, ...others] = new Set(consumers);
    // A long chain is climbed for one problem only, or many would take quadratic time.
    const chain = new Set([first!]);
    for (const node of chain) {
      if (consumerOf.has(node) && (chain.size < 16 || !shown.has(node))) {
        chain.add(consumerOf.get(node)!);
      }
      shown.add(node);
    }
    const path = named([...chain].reverse());
    const variants = new Set(bound.get(token.base ?? token)?.slice(0, 4));
    return problem(
      "missing",
      [...path.map(nameOf), token.name],
      `Missing binding: ${show(token.name)}`,
      showPath([...path.map(showNode), plain(token.name)]),
      others.length > 0 && `Also needed by: ${others.map(showNode).join(", ")}`,
      bound.has(token.name) && `Hint: a different token named ${show(token.name)} is bound`,
      ...[...variants].map(({ name }) => `Hint: ${show(name)} is bound`),
    );
  });
}

/** The problem of nodes that all need each other, shown by a shortest cycle through the first. */
function cycle(group: readonly Node[]): Problem {
  const start = group.find((node) => node.recipe)!;
  const members = new Set(group);
  const before = new Map<Node, Node>();
  const queue = [start];
  for (const node of queue) {
    for (const dep of node.deps) {
      if (!members.has(dep) || before.has(dep)) continue;
      before.set(dep, node);
      queue.push(dep);
    }
  }
  const loop = [start];
  do loop.push(before.get(loop.at(-1)!)!); while (loop.at(-1) !== start);
  for (const node of loop.reverse()) members.delete(node);

  const path = named(loop);
  const others = [...members].filter((node) => node.recipe);
  // An alias has no factory to call a provider.
  const at = loop.findLastIndex((node, i) => node.recipe && node.kind !== "alias" && loop[i + 1]);
  const wrapper = loop.some(({ kind }) => kind === "asyncSingleton") ? "asyncProvider" : "provider";
  return problem(
    "cycle",
    path.map(nameOf),
    `Cycle: ${show(nameOf(start))} needs itself`,
    path.map(showNode).join(" -> "),
    others.length > 0 && `Also in cycles with these: ${others.map(showNode).join(", ")}`,
    at >= 0 &&
      `Hint: ${wrapper}(${plain(tokenAt(loop[at + 1]!)!.name)}) in ${
        showNode(loop[at]!)
      } would break the cycle`,
  );
}

/** A problem for each knot of cycles, and one for the longest chain if that is too long. */
export function cyclesAndDepth(nodes: readonly Node[]): Problem[] {
  const problems: Problem[] = [];
  const heights = new Map<Node | undefined, number>();
  const heightOf = (node?: Node) => heights.get(node) ?? 0;
  const tallest = (among: readonly Node[]) =>
    among.reduce((a, b) => heightOf(b) > heightOf(a) ? b : a, among[0]);

  for (const group of components(nodes, eagerDeps)) {
    const node = group[0]!;
    const deps = eagerDeps(node);
    if (group.length > 1 || deps.includes(node)) problems.push(cycle(group));
    else heights.set(node, heightOf(tallest(deps)) + (node.recipe ? 1 : 0));
  }

  const chain: Node[] = [];
  for (let node = tallest(nodes); heightOf(node); node = tallest(node!.deps)) chain.push(node!);
  if (heightOf(chain[0]) > MAX_DEPTH) {
    const path = named(chain);
    problems.push(problem(
      "too-deep",
      path.map(nameOf),
      `Too deep: a chain of ${heightOf(chain[0])} bindings, where the limit is ${MAX_DEPTH}`,
      showPath(path.map(showNode)),
    ));
  }
  return problems;
}
