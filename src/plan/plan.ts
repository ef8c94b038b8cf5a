import type { Recipe } from "../wiring/binding.ts";
import { type Need, tokenOf } from "../wiring/dependency.ts";
import type { PlaceData } from "../wiring/target.ts";
import { isToken, type TokenData } from "../wiring/token.ts";
import { append, Catalog } from "./catalog.ts";
import { Declarations } from "./declarations.ts";
import { cyclesAndDepth, MAX_DEPTH, unbound } from "./diagnose.ts";
import { GraphError, type Problem } from "./graph_error.ts";
import { createNode, eagerDeps, isSingleton, type Node } from "./node.ts";
import { Table } from "./table.ts";

/** What an unbound optional dependency links to. */
const ABSENT = /* @__PURE__ */ createNode("value", 0);

/** The bindings in the longest chain from `node`. In a cycle, that is past the limit. */
function measure(node: Node, depth: number): number {
  if (depth > MAX_DEPTH) return depth;
  const own = node.recipe ? 1 : 0;
  const deps = eagerDeps(node);
  let below = 0;
  node.height = MAX_DEPTH + 1;
  for (let i = 0; i < deps.length; i++) {
    const dep = deps[i]!;
    below = Math.max(below, dep.height < 0 ? measure(dep, depth + own) : dep.height);
  }
  return node.height = below + own;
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
  /** Bindings whose dependencies are still to be linked. */
  #queue: Node[] = [];
  #missing: Map<TokenData, Node[]> | undefined;

  /** @throws {GraphError} If the graph has problems, which prevent `action`. */
  constructor(recipes: readonly Recipe[], parent: Plan | undefined, action: string) {
    const problems: Problem[] = [];
    this.parent = parent;
    this.level = parent ? parent.level + 1 : 0;
    this.#declarations = new Declarations(
      recipes,
      parent && parent.#declarations,
      parent && parent.#catalog,
      this.level,
      problems,
    );
    this.declared = this.#declarations.nodes;
    this.#catalog = new Catalog(this.declared, parent && parent.#catalog, problems);

    for (const node of this.declared) {
      if (isSingleton(node) || node.kind === "input") node.slot = this.slots++;
      if (this.#view(node) === node) this.#queue.push(node);
    }
    let nodes = this.#linkQueue();
    let height = 0;
    for (const node of nodes) height = Math.max(height, node.height < 0 ? measure(node, 0) : 0);

    // A new cycle runs through a node just linked, but a long chain may start in an ancestor.
    this.#depth = height + (parent ? parent.#depth : 0);
    if (this.#depth > MAX_DEPTH && parent) nodes = nodes.concat(this.bindings());
    if (!this.#missing && !problems.length && this.#depth <= MAX_DEPTH) return;
    const faults = [
      ...unbound(this.#missing, nodes, this.#lineage()),
      ...problems,
      ...cyclesAndDepth(nodes),
    ];
    if (faults.length) throw new GraphError(action, faults);
  }

  /** The node that meets `need`, unless it is unbound. */
  find(need: Need): Node | undefined {
    const node = this.#link(need);
    this.#linkQueue();
    if (node && isToken(need)) this.linked.set(need, node);
    return node;
  }

  /** The node of every binding that stands in this plan, the ancestors' first. */
  bindings(): Node[] {
    const standing = this.#lineage().filter((node) => this.#catalog.standing(node) === node);
    const nodes = standing.map((node) => this.#view(node));
    this.#linkQueue();
    return nodes;
  }

  /** Every set and map that has a contribution. */
  collections(): Node[] {
    const tokens = this.#lineage().flatMap((node) => node.recipe!.places.map(({ token }) => token));
    return [...new Set(tokens)].flatMap((token) => token.kind === "token" ? [] : this.find(token)!);
  }

  #lineage(): Node[] {
    return (this.parent ? this.parent.#lineage() : []).concat(this.declared);
  }

  /** Links the queued bindings and all that they reach, and returns them. */
  #linkQueue(): Node[] {
    const nodes = this.#queue;
    for (const node of nodes) {
      const { needs } = node.recipe!;
      if (!needs.length) continue;
      const deps = node.deps = new Array(needs.length);
      for (let i = 0; i < needs.length; i++) {
        const dep = this.#link(needs[i]!);
        if (!dep) append(this.#missing ??= new Map(), tokenOf(needs[i]!), node);
        deps[i] = dep ?? ABSENT;
      }
    }
    this.#queue = [];
    return nodes;
  }

  #link(need: Need): Node | undefined {
    switch (need.kind) {
      case "token": {
        const claim = this.#catalog.winner(need);
        return claim && this.#view(claim.node);
      }
      case "set":
      case "map":
        return this.linked.get(need) ?? this.#collect(need);
      case "optional":
        return this.#link(need.dep) ?? ABSENT;
      case "firstOf":
        return this.#link(need.dep) ?? this.#link(need.otherwise);
      default: {
        const dep = this.#link(need.dep);
        return dep && Object.assign(createNode(need.kind, this.level), { deps: [dep] });
      }
    }
  }

  /** The node that does the work of a declared binding in this plan. */
  #view(declared: Node): Node {
    const node = this.#catalog.standing(declared);
    if (node.level === this.level || isSingleton(node) || !node.deps.length) return node;
    let copy = this.#copies?.get(node);
    if (!copy) {
      copy = createNode(node.kind, this.level, node.recipe);
      (this.#copies ??= new Map()).set(node, copy);
      this.#queue.push(copy);
    }
    return copy;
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
    const node = createNode(isMap ? "map" : "set", this.level);
    node.deps = deps;
    node.collection = { token, places };
    this.linked.set(token, node);
    return node;
  }
}
