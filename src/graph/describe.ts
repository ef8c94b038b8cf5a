import { nameOf, type Node } from "../plan/node.ts";
import { reachable } from "../plan/walk.ts";
import { toFrame } from "../resolver/instance.ts";
import type { Resolver } from "../resolver/resolver.ts";
import { show } from "../wiring/arguments.ts";
import { isDeferred, type Need } from "../wiring/dependency.ts";
import { mainPlace } from "../wiring/target.ts";

/** A binding, a set or a map. */
export interface GraphNode {
  /** Its position in `nodes`. */
  readonly id: number;
  /** Its token's name. A map entry that has no token of its own is named `Map["key"]`. */
  readonly name: string;
  /** The function that bound it; `input` for a scope's argument; or the kind of collection. */
  readonly lifetime:
    | "value"
    | "singleton"
    | "asyncSingleton"
    | "transient"
    | "alias"
    | "input"
    | "import"
    | "set"
    | "map";
  /** The innermost named module that returned it, if any. */
  readonly module?: string;
}

/** An arrow from a consumer to what it needs, or from a collection to a contribution. */
export interface GraphEdge {
  /** The `id` of the consumer or collection. */
  readonly from: number;
  /** The `id` of the dependency or contribution. */
  readonly to: number;
  /** An edge that is both deferred and optional counts as deferred. */
  readonly kind: "plain" | "optional" | "deferred" | "contribution";
}

/** A resolver's graph, as data ready for JSON. */
export interface Graph {
  /** The bindings that stand, and the collections. */
  readonly nodes: readonly GraphNode[];
  /** What needs what. An optional dependency that is unbound has no edge. */
  readonly edges: readonly GraphEdge[];
}

function describeNode(node: Node, id: number): GraphNode {
  const { recipe } = node;
  const place = recipe && mainPlace(recipe.places);
  const name = nameOf(node) + (place?.token.kind === "map" ? `[${show(place.key)}]` : "");
  const lifetime = node.kind as GraphNode["lifetime"];
  return { id, name, lifetime, ...recipe?.module !== undefined && { module: recipe.module } };
}

function edgeKind(need: Need | undefined, dep: Node): GraphEdge["kind"] {
  if (!need) return "contribution";
  if (isDeferred(dep.kind)) return "deferred";
  return need.kind === "optional" ? "optional" : "plain";
}

/**
 * Describes what a resolver can build, inherited bindings included, and builds nothing.
 *
 * @example
 * ```ts
 * import { createResolver, token, value } from "@sheaf/sheaf";
 * import { describeGraph } from "@sheaf/sheaf/graph";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = token("Port").of<number>();
 * assertEquals(describeGraph(createResolver([value(Port, 80)])), {
 *   nodes: [{ id: 0, name: "Port", lifetime: "value" }],
 *   edges: [],
 * });
 * ```
 */
export function describeGraph(resolver: Resolver): Graph {
  const { plan } = toFrame(resolver, "describe graph");
  const places = plan.lineage().flatMap(({ recipe }) => recipe!.places);
  const collections = places.flatMap(({ token }) =>
    token.kind === "token" ? [] : plan.link(token)!
  );
  const all = [...reachable([...plan.bindings(), ...collections])];

  // A child links its own copies of nodes. A binding is drawn once, and so are equal collections.
  const nodes: GraphNode[] = [];
  const known = new Map<unknown, number>();
  const ids = new Map<Node, number>();
  const identify = (node: Node, key: unknown): void => {
    if (!known.has(key)) known.set(key, nodes.push(describeNode(node, nodes.length)) - 1);
    ids.set(node, known.get(key)!);
  };
  for (const node of all) if (node.recipe) identify(node, node.recipe);
  for (const node of all) {
    const { collection, deps } = node;
    if (collection) identify(node, `${collection.token.id} ${deps.map((dep) => ids.get(dep))}`);
  }

  const edges = new Map<string, GraphEdge>();
  for (const [node, from] of ids) {
    for (let [i, dep] of node.deps.entries()) {
      const kind = edgeKind(node.recipe?.needs[i], dep);
      while (isDeferred(dep.kind)) dep = dep.deps[0]!;
      const to = ids.get(dep);
      if (to !== undefined) edges.set(`${from} ${to} ${kind}`, { from, to, kind });
    }
  }
  return { nodes, edges: [...edges.values()] };
}
