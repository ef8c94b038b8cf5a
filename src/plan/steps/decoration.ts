// The last step of a plan: wrapping the value of each decorated place.
//
// A *decorator* is the binding that `decorate(…)` returns. A *wrapper* is the node that a decorator
// becomes in one plan. The wrapper points at the node that it wraps, which may be another wrapper.

import type { BindingData } from "../../wiring/binding_data.ts";
import type { PlaceData } from "../../wiring/place.ts";
import { type BindingNode, MISSING, type WrapperNode } from "../node.ts";
import { aliasedBy, isSameOrigin, type Origin, originOf, ownOrigin } from "../origin.ts";
import { byPlace } from "../table.ts";
import type { Bid, Winners } from "./winners.ts";

type DecoratorNode = BindingNode<Extract<BindingData, { lifetime: "decorator" }>>;

export function isDecorator(node: BindingNode): node is DecoratorNode {
  return node.binding.lifetime === "decorator";
}

interface Decorator {
  readonly node: DecoratorNode;
  readonly place: PlaceData;
}

/** The results of the earlier steps, which ignore decorators. */
interface Undecorated {
  readonly declared: readonly BindingNode[];
  readonly winners: Winners;
  /** The node that does the work of a declared binding. */
  readonly nodeOf: (declared: BindingNode) => BindingNode;
  readonly addNode: (binding: BindingData, declaredAs: BindingNode) => BindingNode;
}

/**
 * The node that fills a place, and its origin: the value, input or singleton behind any aliases. A
 * transient has no origin.
 */
interface Content<N = BindingNode> {
  readonly node: N;
  readonly origin: Origin | undefined;
}

type Inner = Content<WrapperNode["wrapped"]>;

/**
 * The wrappers of one plan: one for each of its decorators and its ancestors'. An inherited
 * decorator's wrapper is made on first use, so that a scope does not pay for all the decorators of
 * the application.
 */
export class Decoration {
  /** The wrappers that have been made so far, by their decorators. */
  readonly wrappers = new Map<BindingNode, WrapperNode>();
  readonly #undecorated: Undecorated;
  readonly #parent: Decoration | undefined;
  readonly #ownDecoratorsAt: (place: PlaceData) => Decorator[];
  /**
   * The content of each place, by its winning bid. A place is filled when it is first asked for.
   */
  readonly #contents = new Map<Bid, Content>();
  /** Whether all wrappers are made without being asked for, which happens only in a faulty plan. */
  #isEager = false;

  constructor(undecorated: Undecorated, parent: Decoration | undefined) {
    this.#undecorated = undecorated;
    this.#parent = parent;
    const own = undecorated.declared.filter(isDecorator)
      .map((node) => ({ node, place: node.binding.places[0] }));
    this.#ownDecoratorsAt = byPlace(own);
    // A duplicate in an ancestor can hide a cycle there, which this plan's wrappers then reveal.
    if (undecorated.winners.inheritsClash()) this.#wrapAll();
    // An inherited decorator of a place that this plan binds may be part of a new cycle, so the
    // check needs its wrapper at once. Under `decorate(A, [All], …)`, a child makes such a cycle
    // with `value([override(A), intoSet(All)], 1)`.
    const inherited = parent
      ? undecorated.declared.flatMap(({ binding }) => binding.places)
        .flatMap((place) => parent.#decoratorsAt(place))
      : [];
    for (const { node } of [...inherited, ...own]) this.wrapperOf(node);
  }

  /** The wrapper of one of this plan's decorators, or of an ancestor's. */
  wrapperOf(decorator: DecoratorNode): WrapperNode {
    const [{ token, key }] = decorator.binding.places;
    const winner = this.#undecorated.winners.of(token, key);
    // Filling a place makes the wrappers of all its decorators.
    if (winner) this.contentOf(winner);
    return this.wrappers.get(decorator) ??
      this.#wrap(decorator, { node: MISSING, origin: undefined }).node;
  }

  #wrapAll(): void {
    this.#isEager = true;
    for (const decorator of this.#allDecorators()) this.wrapperOf(decorator);
  }

  #allDecorators(): DecoratorNode[] {
    const own = this.#undecorated.declared.filter(isDecorator);
    return this.#parent ? this.#parent.#allDecorators().concat(own) : own;
  }

  /** Innermost first: the ancestors' decorators, and then this plan's in list order. */
  #decoratorsAt(place: PlaceData): Decorator[] {
    const own = this.#ownDecoratorsAt(place);
    return this.#parent ? this.#parent.#decoratorsAt(place).concat(own) : own;
  }

  /**
   * What a consumer gets from the place that `winner` has won.
   *
   * A place may take its value from one other place, its source, which may have a source too. This
   * walks to the end of that chain, and fills the places from there back. It does not recurse,
   * because a chain may be very long.
   */
  contentOf(winner: Bid): Content {
    const known = this.#contents.get(winner);
    if (known) return known;
    const line = new Set([winner]);
    for (const bid of line) {
      const source = this.#sourceOf(bid);
      if (!source || this.#contents.has(source)) break;
      if (line.has(source) && !this.#isEager) {
        // In a faulty plan the chain may be a cycle, as in `[alias(A, B), alias(B, A)]`. Its
        // wrappers depend on where the walk enters it. Going by the order of the decorators gives
        // the same error whichever place is asked for first.
        this.#wrapAll();
        return this.contentOf(winner);
      }
      line.add(source);
    }
    for (const bid of [...line].reverse()) {
      let content = this.#innermostAt(bid);
      for (const { node } of this.#decoratorsAt(bid.place)) content = this.#wrap(node, content);
      this.#contents.set(bid, content);
    }
    return this.contentOf(winner);
  }

  /**
   * The winning bid of the place from which `bid` takes its value. In `value([Mail, entry], smtp)`
   * the source of `entry` is the owning place, `Mail`. In `alias(A, B)` the source of `A` is `B`.
   */
  #sourceOf(bid: Bid): Bid | undefined {
    const { winners, nodeOf } = this.#undecorated;
    const owner = winners.ofOwner(bid.node);
    if (owner !== bid) return owner;
    const token = aliasedBy(nodeOf(bid.node));
    return token && winners.of(token);
  }

  /** The content of a place before its own decorators wrap it. Its source must be filled first. */
  #innermostAt(bid: Bid): Content {
    const source = this.#sourceOf(bid);
    const content = source && this.#contents.get(source);
    // A binding's other places get the content of its owning place, with the wrappers. So
    // `decorate(Mail, …)` also wraps the entry of `value([Mail, entry], smtp)`.
    if (content && this.#undecorated.winners.ofOwner(bid.node) !== bid) return content;
    const node = this.#undecorated.nodeOf(bid.node);
    // An alias keeps its own node, and takes only the origin from its source.
    return { node, origin: source ? content?.origin : ownOrigin(node) };
  }

  #wrap(decorator: DecoratorNode, inner: Inner): Content<WrapperNode> {
    const node = this.#inherit(decorator, inner) ?? this.#createWrapper(decorator, inner);
    this.wrappers.set(decorator, node);
    return { node, origin: ownOrigin(node) };
  }

  /**
   * The parent's wrapper, if it wraps the same value or instance as this plan's would. Sharing the
   * wrapper is what makes a decorator of a singleton run once, and not once for each child.
   */
  #inherit(decorator: DecoratorNode, inner: Inner): WrapperNode | undefined {
    const isOwn = this.#undecorated.declared[decorator.index] === decorator;
    const theirs = isOwn ? undefined : this.#parent?.wrapperOf(decorator);
    if (theirs?.wrapped.kind !== "binding" || inner.node.kind !== "binding") return;
    const isSame = theirs.wrapped.binding === inner.node.binding &&
      isSameOrigin(inner.origin, originOf(theirs.wrapped));
    return isSame ? theirs : undefined;
  }

  #createWrapper(decorator: DecoratorNode, inner: Inner): WrapperNode {
    // A value or a singleton is wrapped once, and a transient each time that it is built. A wrapper
    // is never disposed, since the binding that it wraps disposes the real object.
    const lifetime = inner.origin ? "singleton" : "transient";
    const binding: BindingData = { ...decorator.binding, lifetime, dispose: false };
    return { ...this.#undecorated.addNode(binding, decorator), wrapped: inner.node };
  }
}
