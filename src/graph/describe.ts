// Describes a resolver's graph as plain data. For a scope, it shows what the scope needs from the
// resolver, and not what the scope binds.

import {
  declaringPlanOf,
  depsOf,
  hasLifetime,
  isNamed,
  isSingleton,
  isWrapper,
  type NamedNode,
  type Node,
  reachable,
  type ScopeNode,
  targetOf,
} from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";
import { nameOf } from "../plan/problems/graph_error.ts";
import { Facade, type Resolver } from "../resolver/resolver.ts";
import { show } from "../wiring/arguments.ts";
import { mainPlace } from "../wiring/place.ts";

/**
 * A binding, a set or a map.
 *
 * @category Graph
 */
export interface GraphNode {
  /** The node's position in `nodes`. */
  readonly id: number;
  /** The name of its token. A map entry with no token of its own is named `Map["key"]`. */
  readonly name: string;
  /**
   * The function that made the binding, `input` for a scope's input, or `set` or `map` for a
   * collection. A decorator appears as a `singleton` or a `transient`.
   */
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
  /** The name of the innermost `defineModule` that returned the binding, if any. */
  readonly module?: string;
}

/**
 * An arrow from a consumer to what it needs, or from a collection to a contribution.
 *
 * @category Graph
 */
export interface GraphEdge {
  /** The `id` of the consumer or collection. */
  readonly from: number;
  /** The `id` of the dependency or contribution. */
  readonly to: number;
  /** A provider, a `lazy` or a scope is `deferred`, even if it is optional too. */
  readonly kind: "plain" | "optional" | "deferred" | "contribution";
}

/**
 * A resolver's graph, as data ready for JSON.
 *
 * @category Graph
 */
export interface Graph {
  /** The bindings that have not been replaced, and then the sets and maps. */
  readonly nodes: readonly GraphNode[];
  /** What needs what. An optional dependency that is unbound has no edge. */
  readonly edges: readonly GraphEdge[];
}

function describeNode(node: NamedNode, id: number): GraphNode {
  if (node.kind === "collection") {
    return { id, name: nameOf(node), lifetime: node.token.kind === "map" ? "map" : "set" };
  }
  const { places, module } = node.binding;
  // A decorator has become a singleton or a transient, and a `stopTimeout` is not drawn.
  const lifetime = node.binding.lifetime as GraphNode["lifetime"];
  const { token, key } = mainPlace(places);
  const name = token.name + (token.kind === "map" ? `[${show(key)}]` : "");
  return module === undefined ? { id, name, lifetime } : { id, name, lifetime, module };
}

/**
 * Nodes with the same identity are drawn as one. A child has its own copies of inherited transients
 * and collections, and without this a drawing would show each of them twice.
 */
function identityOf(node: NamedNode, ids: ReadonlyMap<Node, number>): unknown {
  if (node.kind === "collection") {
    return `${node.token.id} ${depsOf(node).map((dep) => ids.get(dep))}`;
  }
  return isSingleton(node) ? node : (node.declaredAs ?? node).binding;
}

/** The unreplaced bindings of `plan` and all that they reach, and then the collections. */
function nodesOf(plan: Plan): NamedNode[] {
  const declared = plan.allDeclared().filter((node) => !hasLifetime(node, "stopTimeout"));
  const collections = declared.flatMap(({ binding }) => binding.places)
    .filter(({ token }) => token.kind !== "token")
    .map(({ token }) => plan.collectionOf(token));
  const all = [...reachable([...plan.unreplacedNodes(declared), ...collections], drawnDepsOf)]
    .filter(
      isNamed,
    );
  return ["binding", "collection"].flatMap((kind) => all.filter((node) => node.kind === kind));
}

/**
 * Describes what a resolver can build, inherited bindings included, and builds nothing.
 *
 * @category Graph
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
  const { plan } = Facade.containerOf(resolver, "describe graph");
  const nodes: GraphNode[] = [];
  const ids = new Map<Node, number>();
  const idsByIdentity = new Map<unknown, number>();
  const all = nodesOf(plan);
  for (const node of all) {
    const identity = identityOf(node, ids);
    const id = idsByIdentity.get(identity) ?? nodes.length;
    if (id === nodes.length) nodes.push(describeNode(node, id));
    idsByIdentity.set(identity, id);
    ids.set(node, id);
  }

  const edges = new Map<string, GraphEdge>();
  for (const node of all) {
    for (const { to: dep, kind } of arrowsFrom(node)) {
      const [from, to] = [ids.get(node), ids.get(dep)];
      if (from === undefined || to === undefined) continue;
      edges.set(`${from} ${to} ${kind}`, { from, to, kind });
    }
  }
  return { nodes, edges: [...edges.values()] };
}

/** The nodes that a drawing shows `node` as pointing at. */
function drawnDepsOf(node: Node): readonly Node[] {
  return node.kind === "scope" ? outsideNeedsOf(node) : depsOf(node);
}

/** The arrows that leave a binding or a collection. */
function arrowsFrom(node: Node): { readonly to: Node; readonly kind: GraphEdge["kind"] }[] {
  return depsOf(node).flatMap((dep, index) => {
    const kind = kindOf(node, dep, index);
    const target = targetOf(dep);
    const ends = target.kind === "scope" ? outsideNeedsOf(target) : [target];
    return ends.map((to) => ({ to, kind }));
  });
}

/** `index` is the position of `dep` among the dependencies of `node`. */
function kindOf(node: Node, dep: Node, index: number): GraphEdge["kind"] {
  if (node.kind !== "binding") return "contribution";
  if (dep.kind === "deferred" || dep.kind === "scope") return "deferred";
  // A wrapper's first dependency is the wrapped value, which its decorator does not list.
  const listed = node.binding.deps[isWrapper(node) ? index - 1 : index];
  return listed?.kind === "optional" ? "optional" : "plain";
}

/** The nodes of the surrounding resolver that a scope uses. */
function outsideNeedsOf(scope: ScopeNode): Node[] {
  const outside = scope.plan;
  const isInside = (node: Node) =>
    node.kind !== "binding" || declaringPlanOf(node).level > outside.level;
  // The resolver's own contributions to a collection get no arrow from the scope, since they are
  // drawn behind the collection.
  const edgesOf = (node: Node) => {
    if (node.kind === "collection") return depsOf(node).filter(isInside);
    return isInside(node) ? depsOf(node) : [];
  };
  return [...reachable([scope], edgesOf)].flatMap((node): Node | [] => {
    if (node.kind === "collection") return outside.collectionOf(node.token);
    if (node.kind !== "binding" || isInside(node)) return [];
    return outside.nodeOfBinding(node.declaredAs ?? node);
  });
}
