// The problems of dependencies that nothing binds.

import { plain, show } from "../wiring/arguments.ts";
import { tokenOf } from "../wiring/dependency.ts";
import type { TokenData } from "../wiring/token.ts";
import { type Problem, problem } from "./graph_error.ts";
import { append } from "./lists.ts";
import { nameOf, shownIn, showNode, showNodes, showPath } from "./names.ts";
import { type BindingNode, depsOf, type Node } from "./node.ts";
import { reachable } from "./walk.ts";

/** Returns the function that gives the hints for an unbound token: what is bound that resembles it. */
export function createHints(declared: readonly BindingNode[]): (token: TokenData) => string[] {
  const names = new Set<string>();
  const byUnqualified = new Map<TokenData, TokenData[]>();
  for (const { token } of declared.flatMap((node) => node.binding.places)) {
    names.add(token.name);
    append(byUnqualified, token.base ?? token, token);
  }
  return (token) => {
    const variants = new Set(byUnqualified.get(token.base ?? token)?.slice(0, 4));
    const hints = [...variants].map(({ name }) => `Hint: ${show(name)} is bound`);
    if (!names.has(token.name)) return hints;
    return [`Hint: a different token named ${show(token.name)} is bound`, ...hints];
  };
}

/** Returns the function that gives a path from some outermost consumer down to one of `nodes`. */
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
      // A long chain is climbed for one problem only, or many would take quadratic time.
      if (consumer && (path.size < 16 || !climbed.has(node))) path.add(consumer);
      climbed.add(node);
    }
    return [...path].reverse();
  };
}

function missingFor({ binding, plan }: BindingNode): TokenData[] {
  return binding.deps.filter((dep) => !plan.link(dep)).map(tokenOf);
}

/** A problem for each token that `nodes` need and nothing binds. */
export function missingBindings(
  nodes: readonly BindingNode[],
  declared: readonly BindingNode[],
): Problem[] {
  const needers = new Map<TokenData, { first: BindingNode; others: BindingNode[] }>();
  for (const node of nodes) {
    for (const token of new Set(missingFor(node))) {
      const known = needers.get(token);
      if (known) known.others.push(node);
      else needers.set(token, { first: node, others: [] });
    }
  }

  const pathTo = createPaths(nodes);
  const hintsFor = createHints(declared);
  return [...needers].map(([token, { first, others }]) => {
    const path = shownIn(pathTo(first));
    return problem(
      "missing",
      [...path.map(nameOf), token.name],
      `Missing binding: ${show(token.name)}`,
      showPath([...path.map(showNode), plain(token.name)]),
      others.length > 0 && `Also needed by: ${showNodes(others)}`,
      ...hintsFor(token),
    );
  });
}
