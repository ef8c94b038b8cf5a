import { depsOf, type Node } from "./node.ts";

type Edges = (node: Node) => readonly Node[];

/** The nodes that `roots` reach, themselves first. */
export function reachable(roots: Iterable<Node>, edgesOf: Edges = depsOf): Set<Node> {
  const nodes = new Set(roots);
  for (const node of nodes) for (const dep of edgesOf(node)) nodes.add(dep);
  return nodes;
}

/** A node whose edges are being followed. */
interface Visit {
  readonly edges: readonly Node[];
  followed: number;
  /** Its position among the nodes that are in no group yet. */
  readonly position: number;
  /** The lowest such position that it is known to lead back to. */
  lowest: number;
  readonly caller: Visit | undefined;
}

/**
 * Groups the nodes that `roots` reach into strongly connected components, each after all that it
 * depends on. This is Tarjan's algorithm, without recursion so that any depth is safe.
 */
export function components(roots: readonly Node[], edgesOf: Edges): Node[][] {
  const groups: Node[][] = [];
  const ungrouped: Node[] = [];
  /** Each node's position in `ungrouped`, or `Infinity` once it is in a group. */
  const positions = new Map<Node, number>();
  let visit: Visit = { edges: roots, followed: 0, position: -1, lowest: -1, caller: undefined };
  while (true) {
    const next = visit.edges[visit.followed];
    visit.followed++;
    if (next) {
      const position = positions.get(next) ?? ungrouped.length;
      if (positions.has(next)) {
        visit.lowest = Math.min(visit.lowest, position);
      } else {
        positions.set(next, position);
        ungrouped.push(next);
        visit = { edges: edgesOf(next), followed: 0, position, lowest: position, caller: visit };
      }
      continue;
    }

    const { caller, position, lowest } = visit;
    if (!caller) return groups;
    caller.lowest = Math.min(caller.lowest, lowest);
    visit = caller;
    if (lowest < position) continue;
    const group = ungrouped.splice(position);
    for (const node of group) positions.set(node, Infinity);
    groups.push(group);
  }
}
