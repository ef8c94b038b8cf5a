import type { Recipe } from "../wiring/binding.ts";
import type { Need } from "../wiring/dependency.ts";
import type { PlaceData } from "../wiring/target.ts";
import type { TokenData } from "../wiring/token.ts";
import { Catalog } from "./catalog.ts";
import { Declarations } from "./declarations.ts";
import { cyclesAndDepth, MAX_DEPTH, unbound } from "./diagnose.ts";
import { GraphError, type Problem } from "./graph_error.ts";
import { eagerDeps, isSingleton, Node } from "./node.ts";
import { Table } from "./table.ts";

/**
 * The bindings in the longest chain from `node`. With a cycle or a missing binding, that is past
 * the limit. It leaves bindings unlinked, since most of a large plan may never be asked for.
 */
function measure(node: Node | undefined, depth: number): number {
  if (!node || depth > MAX_DEPTH) return MAX_DEPTH + 1;
  if (node.height >= 0) return node.height;
  const { recipe, plan } = node;
  let below = 0;
  node.height = MAX_DEPTH + 1;
  if (recipe) {
    for (const need of recipe.needs) below = Math.max(below, measure(plan.link(need), depth + 1));
    return node.height = below + 1;
  }
  for (const dep of eagerDeps(node)) below = Math.max(below, measure(dep, depth));
  return node.height = below;
}

/**
 * The checked graph of one resolver, or of all that one scope opens.
 *
 * A plan shares its ancestors' singletons and values. It links its own copies of their transients,
 * aliases and collections, as far as it needs them, so that those see what it adds.
 */
export class Plan {
  readonly parent: Plan | undefined;
  readonly level: number;
  /** Its own bindings in list order, replaced ones included. */
  readonly declared: readonly Node[];
  /** How many singletons and inputs it declares. */
  readonly slots: number = 0;
  /** The tokens that have been looked up. */
  readonly linked: Table<TokenData, Node> = new Table(1);

  readonly #declarations: Declarations;
  readonly #catalog: Catalog;
  /** No chain in this plan is longer. */
  readonly #depth: number;
  #copies: Map<Node, Node> | undefined;

  /** @throws {GraphError} If the graph has problems, which prevent `action`. */
  constructor(recipes: readonly Recipe[], parent: Plan | undefined, action: string) {
    const problems: Problem[] = [];
    this.parent = parent;
    this.level = parent ? parent.level + 1 : 0;
    this.#declarations = new Declarations(
      recipes,
      this,
      parent && parent.#declarations,
      parent && parent.#catalog,
      problems,
    );
    this.declared = this.#declarations.nodes;
    this.#catalog = new Catalog(this.declared, parent && parent.#catalog, problems);

    let height = 0;
    for (const node of this.declared) {
      if (isSingleton(node) || node.kind === "input") node.slot = this.slots++;
      height = Math.max(height, measure(this.#view(node), 0));
    }
    // A new cycle runs through a node just measured, but a long chain may start in an ancestor.
    this.#depth = height + (parent ? parent.#depth : 0);
    if (!problems.length && this.#depth <= MAX_DEPTH) return;

    const nodes = this.declared.filter((node) => this.#view(node) === node);
    const faults = [
      ...unbound(nodes, this.lineage()),
      ...problems,
      ...cyclesAndDepth(this.#depth > MAX_DEPTH ? nodes.concat(this.bindings()) : nodes),
    ];
    if (faults.length) throw new GraphError(action, faults);
  }

  /** The bindings that it and its ancestors declare, the ancestors' first. */
  lineage(): Node[] {
    return (this.parent?.lineage() ?? []).concat(this.declared);
  }

  /** The node of each of those that stands in this plan. */
  bindings(): Node[] {
    const standing = this.lineage().filter((node) => this.#catalog.standing(node) === node);
    return standing.map((node) => this.#view(node));
  }

  /** The node that meets `need`, unless it is unbound. */
  link(need: Need): Node | undefined {
    switch (need.kind) {
      case "token": {
        const claim = this.#catalog.winner(need);
        return claim && this.#view(claim.node);
      }
      case "set":
      case "map":
        return this.linked.get(need) ?? this.#collect(need);
      case "optional":
        return this.link(need.dep) ?? new Node("value", this);
      case "firstOf":
        return this.link(need.dep) ?? this.link(need.otherwise);
      default: {
        const dep = this.link(need.dep);
        return dep && new Node(need.kind, this, undefined, [dep]);
      }
    }
  }

  /** The node that does the work of a declared binding in this plan. */
  #view(declared: Node): Node {
    const node = this.#catalog.standing(declared);
    if (node.plan === this || isSingleton(node) || !node.recipe!.needs.length) return node;
    const copies = this.#copies ??= new Map<Node, Node>();
    if (!copies.has(node)) copies.set(node, new Node(node.kind, this, node.recipe));
    return copies.get(node)!;
  }

  #collect(token: TokenData): Node {
    const deps: Node[] = [];
    const places: PlaceData[] = [];
    const seen = new Set<unknown>();
    const isMap = token.kind === "map";
    const members = this.#catalog.members(token).sort((a, b) => a.place.order - b.place.order || 0);
    for (const { node, place } of members) {
      const dep = this.#view(isMap ? this.#catalog.winner(token, place.key)!.node : node);
      // A replacement may be handed a place that it has already. In a set it can have two: as one
      // element and spread.
      const identity = isMap ? place.key : place.spread ? dep.recipe : dep;
      if (seen.has(identity)) continue;
      seen.add(identity);
      deps.push(dep);
      places.push(place);
    }
    const node = new Node(isMap ? "map" : "set", this, undefined, deps);
    node.collection = { token, places };
    this.linked.set(token, node);
    return node;
  }
}
