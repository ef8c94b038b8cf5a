// The nodes of a plan, and the walks over them. A node holds no instance, and builds nothing.

import type { BindingData, SingletonData } from "../wiring/binding_data.ts";
import type { DeferredKind, DependencyData, ScopeData } from "../wiring/dependency.ts";
import type { PlaceData } from "../wiring/place.ts";
import type { TokenData } from "../wiring/token.ts";
import type { Plan } from "./plan.ts";

interface PlanMember {
  /** The plan that made the node, and in which its dependencies are met. */
  readonly plan: Plan;
  /**
   * The node's number in its plan. A resolver keeps the node's instance and getter at this index.
   */
  readonly index: number;
  /** The length of the longest chain from this node down. Only `measure` reads and writes it. */
  height: number | undefined;
}

export interface BindingNode<B extends BindingData = BindingData> extends PlanMember {
  readonly kind: "binding";
  readonly binding: B;
  /** For a child's copy of a binding, the ancestor's node. For a wrapper, the decorator's node. */
  readonly declaredAs: BindingNode | undefined;
}

/**
 * What a decorator becomes in one plan: a singleton or a transient whose factory is given the
 * wrapped value first, and then its dependencies.
 */
export interface WrapperNode extends BindingNode {
  /** The node whose value is wrapped, or `MISSING` if nothing binds the decorated place. */
  readonly wrapped: BindingNode | AbsentNode;
}

export type SingletonNode = BindingNode<SingletonData>;

/** One member of a set or map, and the place that it fills there. */
export interface Contribution {
  readonly node: Node;
  readonly place: PlaceData;
}

export interface CollectionNode extends PlanMember {
  readonly kind: "collection";
  readonly token: TokenData;
  readonly contributions: readonly Contribution[];
}

/** A dependency such as `provider(Db)`. It gives a function that gets `target` when called. */
export interface DeferredNode {
  readonly kind: "deferred";
  readonly form: DeferredKind;
  readonly target: Node;
}

/** A `scope(…)` dependency. It gives the function that opens the scope. */
export interface ScopeNode {
  readonly kind: "scope";
  /** The plan that declares the consumer, and so the parent of the scope's. */
  readonly plan: Plan;
  readonly scope: ScopeData;
}

interface SignalNode {
  readonly kind: "disposalSignal";
  /** The consumer, if it has a `drain` and so a signal of its own. `maker.ts` adds this. */
  readonly consumer?: SingletonNode;
}

interface AbsentNode {
  readonly kind: "absent";
}

/** A node that messages and drawings can name by its token. */
export type NamedNode = BindingNode | CollectionNode;

export type Node = NamedNode | DeferredNode | ScopeNode | SignalNode | AbsentNode;

/** An optional dependency that nothing binds. */
export const ABSENT: AbsentNode = { kind: "absent" };
/** A required dependency that nothing binds. Only a faulty plan has this node. */
export const MISSING: AbsentNode = { kind: "absent" };

export function createNode(
  plan: Plan,
  index: number,
  binding: BindingData,
  declaredAs?: BindingNode,
): BindingNode {
  return { kind: "binding", plan, index, height: undefined, binding, declaredAs };
}

export function declaringPlanOf(node: BindingNode): Plan {
  return (node.declaredAs ?? node).plan;
}

export function isWrapper(node: Node): node is WrapperNode {
  return "wrapped" in node;
}

export function isBindingNode(node: Node): node is BindingNode {
  return node.kind === "binding";
}

export function isNamed(node: Node): node is NamedNode {
  return node.kind === "binding" || node.kind === "collection";
}

export function hasLifetime(node: Node, lifetime: BindingData["lifetime"]): boolean {
  return node.kind === "binding" && node.binding.lifetime === lifetime;
}

export function isSingleton(node: Node): node is SingletonNode {
  if (node.kind !== "binding") return false;
  const { lifetime } = node.binding;
  return lifetime === "singleton" || lifetime === "asyncSingleton";
}

/** The node that meets one dependency of `consumer`. */
export function linkOf(consumer: BindingNode, dep: DependencyData): Node {
  const { plan } = consumer;
  // Most dependencies are plain tokens. Going straight to their place speeds up creating a resolver.
  if (dep.kind === "token") return plan.nodeAtPlace(dep) ?? MISSING;
  return plan.link(dep, declaringPlanOf(consumer)) ?? MISSING;
}

/**
 * The nodes that `node` is built from, in order. The result is not cached, since most nodes of a
 * plan are never built. `Plan.depsOf` caches it.
 */
export function linkAll(node: NamedNode): Node[] {
  if (node.kind === "collection") return node.contributions.map((each) => each.node);
  const deps = node.binding.deps.map((dep) => linkOf(node, dep));
  return isWrapper(node) ? [node.wrapped, ...deps] : deps;
}

/** Every node that `node` points at, through providers and scopes too. */
export function depsOf(node: Node): readonly Node[] {
  if (node.kind === "deferred") return [node.target];
  if (node.kind !== "scope") return eagerDepsOf(node);
  const inside = node.plan.scopePlan(node.scope);
  return node.scope.offers.flatMap((token) => inside.link(token) ?? []);
}

/** The nodes that must be built before `node` is. */
export function eagerDepsOf(node: Node): readonly Node[] {
  return isNamed(node) ? node.plan.depsOf(node) : [];
}

/** What `node` gives in the end, once every provider around it has been called. */
export function targetOf(node: Node): Exclude<Node, DeferredNode> {
  return node.kind === "deferred" ? targetOf(node.target) : node;
}

export type Edges = (node: Node) => readonly Node[];

/** `roots`, followed by all the nodes that they reach. */
export function reachable(roots: Iterable<Node>, edgesOf: Edges = depsOf): Set<Node> {
  const nodes = new Set(roots);
  for (const node of nodes) for (const dep of edgesOf(node)) nodes.add(dep);
  return nodes;
}

/** A node whose edges are being followed. It takes the place of a recursive call's stack frame. */
interface Visit {
  readonly edges: readonly Node[];
  followed: number;
  /** The node's position among the nodes that are in no group yet. */
  readonly position: number;
  /** The lowest such position that the node is known to lead back to. */
  lowest: number;
  readonly caller: Visit | undefined;
}

/**
 * Groups the nodes that `roots` reach into strongly connected components. Each group comes after
 * all the groups that it depends on. This is Tarjan's algorithm, without recursion so that any
 * depth is safe.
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

/**
 * The most bindings that a chain may have. Building recurses, and every engine has stack for this
 * many.
 */
export const MAX_DEPTH = 1024;

/** The height of a node with a cycle or a missing binding below it. */
const FAULTY = Infinity;

/**
 * Returns the number of bindings in the longest chain from `node` down, and stores it on the node.
 * `depth` is the length of the chain above.
 *
 * This is the quick half of the check. The result is infinite if there is a cycle or a missing
 * binding below, but it does not say which, or where.
 */
export function measure(node: Node, depth = 0): number {
  if (node === MISSING || depth > MAX_DEPTH) return FAULTY;
  if (!isNamed(node)) return 0;
  if (node.height !== undefined) return node.height;
  // If the walk comes back to this node before its real height is stored, it has found a cycle.
  node.height = FAULTY;
  const own = node.kind === "binding" ? 1 : 0;
  let below = 0;
  if (node.kind === "binding" && !isWrapper(node)) {
    // This does the same as the loop over `linkAll` below, but makes no array for each node. That
    // saves a third of the time to create a resolver.
    for (const dep of node.binding.deps) {
      below = Math.max(below, measure(linkOf(node, dep), depth + 1));
    }
  } else {
    for (const dep of linkAll(node)) below = Math.max(below, measure(dep, depth + own));
  }
  node.height = own + below;
  return node.height;
}
