import type { Node } from "./node.ts";

/** The nodes that `roots` reach by any edge, themselves first. */
export function reachable(roots: Iterable<Node>): Set<Node> {
  const nodes = new Set(roots);
  for (const node of nodes) for (const dep of node.deps) nodes.add(dep);
  return nodes;
}

/**
 * Groups the nodes that `roots` reach into strongly connected components, each after all that it
 * depends on. This is Tarjan's algorithm, with a stack of its own so that any depth is safe.
 */
export function components(
  roots: Iterable<Node>,
  depsOf: (node: Node) => readonly Node[],
): Node[][] {
  const groups: Node[][] = [];
  const open: Node[] = [];
  /** Each node's position in `open`, or `Infinity` once it is in a group. */
  const positions = new Map<Node, number>();
  const path = [{ deps: [...roots] as readonly Node[], next: 0, position: -1, low: -1 }];
  while (path.length) {
    const top = path.at(-1)!;
    const dep = top.deps[top.next++];
    if (!dep) {
      path.pop();
      if (!path.length) break;
      const parent = path.at(-1)!;
      parent.low = Math.min(parent.low, top.low);
      if (top.low < top.position) continue;
      groups.push(open.splice(top.position));
      for (const node of groups.at(-1)!) positions.set(node, Infinity);
    } else if (positions.has(dep)) {
      top.low = Math.min(top.low, positions.get(dep)!);
    } else {
      const position = open.push(dep) - 1;
      positions.set(dep, position);
      path.push({ deps: depsOf(dep), next: 0, position, low: position });
    }
  }
  return groups;
}
