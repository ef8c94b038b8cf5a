// A plan is the dependency graph of one resolver. It says how to build each value, and holds no
// instance. `check.ts` is the way in: it makes a plan from a list of bindings, and throws if the
// plan is faulty. `steps/` has the steps that make a plan, and `problems/` explains what is wrong
// with one. This folder imports only `wiring`.

import type { BindingData } from "../wiring/binding_data.ts";
import { bindingsOfScope, type DependencyData, type ScopeData } from "../wiring/dependency.ts";
import type { PlaceData } from "../wiring/place.ts";
import { ownToken, type TokenData } from "../wiring/token.ts";
import {
  ABSENT,
  type BindingNode,
  type CollectionNode,
  type Contribution,
  createNode,
  isSingleton,
  isWrapper,
  linkAll,
  measure,
  MISSING,
  type NamedNode,
  type Node,
} from "./node.ts";
import { type Meaning, meaningOf } from "./origin.ts";
import type { Problem } from "./problems/graph_error.ts";
import { Decoration, isDecorator } from "./steps/decoration.ts";
import { Deduplication } from "./steps/deduplication.ts";
import { Handover } from "./steps/handover.ts";
import { type Bid, type PlaceTest, Winners } from "./steps/winners.ts";
import { cached } from "./table.ts";

/**
 * The graph of one resolver. All the resolvers that one `scope` opens share one plan. A plan may be
 * faulty until `createPlan` has checked it.
 *
 * The constructor takes four steps. It drops repeated bindings, picks the winner of each place,
 * hands the places of replaced bindings over, and applies the decorators. Afterwards the plan's
 * meaning is fixed, but some of its nodes are made only on first use.
 *
 * A plan shares the nodes of its ancestors' singletons and values. It makes its own copies of their
 * sets and maps, and of their transients and aliases that have dependencies. That is how an
 * inherited transient sees a child's overrides, while an inherited singleton does not.
 */
export class Plan {
  readonly parent: Plan | undefined;
  /** How many ancestors the plan has. */
  readonly level: number;
  /** The nested arrays that the user gave, so that a message can say where a binding stands. */
  readonly listed: unknown;
  /** The plan's own bindings in list order, replaced bindings included. */
  readonly declared: readonly BindingNode[];
  /**
   * How many slots a resolver begins with. The index of each singleton and input is below this,
   * except for the wrapper of an inherited decorator that is planned on first use.
   */
  readonly slotCount: number;
  /** What the steps found wrong: duplicates, unused overrides, and cycles of replacements. */
  readonly conflicts: readonly Problem[];
  /**
   * No chain of dependencies is longer than this. With a cycle or a missing binding, it is
   * infinite.
   */
  readonly depthBound: number;
  /** How many milliseconds each wait of a shutdown may take. */
  readonly stopTimeout: number;
  /** Whether any of the plan's own bindings asks for a scope. */
  readonly hasScopes: boolean;

  readonly #deduplication: Deduplication;
  readonly #winners: Winners;
  readonly #handover: Handover;
  /** Absent if neither this plan nor an ancestor has a decorator. */
  readonly #decoration: Decoration | undefined;
  #nodeCount: number;

  // Caches, each made on first use.
  #scopePlans: WeakMap<ScopeData, Plan> | undefined;
  #copies: Map<BindingNode, BindingNode> | undefined;
  #collections: Map<TokenData, CollectionNode> | undefined;
  #links: Map<NamedNode, readonly Node[]> | undefined;

  constructor(
    bindings: readonly BindingData[],
    listed: unknown,
    parent: Plan | undefined,
    ignoresInherited?: PlaceTest,
  ) {
    const conflicts: Problem[] = [];
    this.parent = parent;
    this.listed = listed;
    this.level = parent ? parent.level + 1 : 0;
    this.conflicts = conflicts;

    this.#deduplication = new Deduplication(
      bindings,
      this,
      parent && parent.#deduplication,
      conflicts,
    );
    this.declared = this.#deduplication.nodes;
    this.#nodeCount = this.declared.length;
    this.#winners = new Winners(
      this.declared,
      parent && parent.#winners,
      conflicts,
      ignoresInherited,
    );
    this.#handover = new Handover(this.declared, this.#winners, conflicts);
    const inherited = parent && parent.#decoration;
    if (inherited || this.#deduplication.hasDecorators) {
      this.#decoration = new Decoration({
        declared: this.declared,
        winners: this.#winners,
        nodeOf: (declared) => this.#undecoratedNodeOf(declared),
        addNode: (binding, declaredAs) => createNode(this, this.#nextIndex(), binding, declaredAs),
      }, inherited);
    }
    // A wrapper may be a singleton, so the slots are counted only now.
    this.slotCount = this.#nodeCount;
    this.hasScopes = this.#deduplication.hasScopes;
    this.stopTimeout = this.#deduplication.stopTimeout ?? parent?.stopTimeout ?? Infinity;

    let height = 0;
    for (const node of this.#decoration?.wrappers.values() ?? []) {
      height = Math.max(height, measure(node));
    }
    for (const node of this.declared) height = Math.max(height, measure(this.nodeOfBinding(node)));
    // A new cycle must run through a node that was just measured. But a long chain may start in an
    // ancestor and go on here, so the two heights are added.
    this.depthBound = height + (parent?.depthBound ?? 0);
  }

  /** The bindings that this plan and its ancestors declare, the ancestors' first. */
  allDeclared(): BindingNode[] {
    return (this.parent?.allDeclared() ?? []).concat(this.declared);
  }

  /** Whether the plan can give `token`. It can always give a set or a map, which may be empty. */
  meets(token: TokenData): boolean {
    return token.kind !== "token" || this.#winners.of(token) !== undefined;
  }

  /** Every bid for a plain token or a map entry, the ancestors' first. */
  bidsFor({ token, key }: PlaceData): Bid[] {
    return this.#winners.bidsFor(token, key);
  }

  isReplaced(declared: BindingNode): boolean {
    return !isDecorator(declared) && this.#handover.fillerOf(declared) !== declared;
  }

  /** Leaves the replaced bindings out of `declared`, and gives this plan's node for each other. */
  unreplacedNodes(declared: readonly BindingNode[]): BindingNode[] {
    return declared.filter((node) => !this.isReplaced(node)).map((node) =>
      this.nodeOfBinding(node)
    );
  }

  /**
   * The node that does the work of a declared binding in this plan: the binding's own node, its
   * replacement, this plan's copy of either, or a decorator's wrapper.
   */
  nodeOfBinding(declared: BindingNode): BindingNode {
    if (this.#decoration && isDecorator(declared)) return this.#decoration.wrapperOf(declared);
    return this.#undecoratedNodeOf(declared);
  }

  #undecoratedNodeOf(declared: BindingNode): BindingNode {
    const node = this.#handover.fillerOf(declared);
    if (node.plan === this || isSingleton(node) || node.binding.deps.length === 0) return node;
    this.#copies ??= new Map();
    return cached(
      this.#copies,
      node,
      () => createNode(this, this.#nextIndex(), node.binding, node),
    );
  }

  /** The node that fills a plain token or a map entry. */
  nodeAtPlace(token: TokenData, key?: unknown): BindingNode | undefined {
    const winner = this.#winners.of(token, key);
    if (!winner) return;
    return this.#decoration
      ? this.#decoration.contentOf(winner).node
      : this.#undecoratedNodeOf(winner.node);
  }

  /**
   * The node that meets `dep`, or `undefined` if `dep` is unbound. `declaring` is the plan that
   * declares the consumer, which is the parent of any scope that `dep` asks for.
   */
  link(dep: DependencyData, declaring: Plan = this): Node | undefined {
    const { end, forms, lacks } = meaningOf(dep, this, declaring);
    if (lacks.length > 0) return;
    let node = this.#nodeFor(end, declaring);
    for (const form of forms) node = { kind: "deferred", form, target: node };
    return node;
  }

  /**
   * The dependencies of one of this plan's nodes. They are cached, since walks ask for them often.
   */
  depsOf(node: NamedNode): readonly Node[] {
    this.#links ??= new Map();
    return cached(this.#links, node, () => linkAll(node));
  }

  /** The plan of a scope whose parent is this plan. The first call makes it, with `make`. */
  scopePlan(
    scope: ScopeData,
    make = (): Plan => new Plan(bindingsOfScope(scope), scope.listed, this),
  ): Plan {
    this.#scopePlans ??= new WeakMap();
    return cached(this.#scopePlans, scope, make);
  }

  /** The node of a set or a map, with the contributions of this plan and its ancestors. */
  collectionOf(asked: TokenData): CollectionNode {
    const token = ownToken(asked);
    this.#collections ??= new Map();
    return cached(this.#collections, token, () => {
      const contributions = token.kind === "map"
        ? entriesOf(token, this, this.#winners)
        : elementsOf(token, this, this.#winners, this.#handover);
      const index = this.#nextIndex();
      return { kind: "collection", plan: this, index, height: undefined, token, contributions };
    });
  }

  #nextIndex(): number {
    this.#nodeCount++;
    return this.#nodeCount - 1;
  }

  #nodeFor(end: Meaning["end"], declaring: Plan): Node {
    if (!end) return ABSENT;
    if (end.kind === "disposalSignal") return end;
    if (end.kind === "scope") return { kind: "scope", plan: declaring, scope: end };
    return end.kind === "token" ? this.nodeAtPlace(end) ?? MISSING : this.collectionOf(end);
  }
}

/**
 * The entries of a map. Each keeps the position where its key was first bound, even if replaced.
 */
function entriesOf(map: TokenData, plan: Plan, winners: Winners): Contribution[] {
  const byKey = new Map<unknown, Contribution>();
  for (const { place } of winners.members(map)) {
    const node = plan.nodeAtPlace(map, place.key);
    if (node && !byKey.has(place.key)) byKey.set(place.key, { node, place });
  }
  return [...byKey.values()];
}

/** The contributions to a set, sorted by `order` and then by list order. */
function elementsOf(
  set: TokenData,
  plan: Plan,
  winners: Winners,
  handover: Handover,
): Contribution[] {
  // `|| 0` is for two infinite orders, whose difference is NaN.
  const bids = winners.members(set).sort((a, b) => a.place.order - b.place.order || 0);
  // A replacement takes over the sets of the binding that it replaces, and may list them itself
  // too: `value([override(Mail), intoSet(Channels)], fake)`. It contributes once with `intoSet`,
  // and once with `allIntoSet`.
  const asElement = new Set<BindingNode>();
  const asSpread = new Set<BindingNode>();
  const contributions: Contribution[] = [];
  for (const { node, place } of bids) {
    const filler = handover.fillerOf(node);
    const seen = place.spread ? asSpread : asElement;
    if (seen.has(filler)) continue;
    seen.add(filler);
    // `decorate(Mail, …)` also wraps the element of `value([Mail, intoSet(Channels)], smtp)`.
    const owner = winners.ofOwner(node)?.place;
    const atOwner = owner && plan.nodeAtPlace(owner.token, owner.key);
    const member = atOwner && isWrapper(atOwner) ? atOwner : plan.nodeOfBinding(node);
    contributions.push({ node: member, place });
  }
  return contributions;
}
