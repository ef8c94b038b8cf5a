// The last step of a plan: putting a wrapper for each decorator around what fills its place.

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

/** What the earlier steps have settled. None of it knows of decorators. */
interface Undecorated {
  readonly declared: readonly BindingNode[];
  readonly winners: Winners;
  /** The node that does the work of a declared binding. */
  readonly nodeOf: (declared: BindingNode) => BindingNode;
  readonly addNode: (binding: BindingData, declaredAs: BindingNode) => BindingNode;
}

/** What a place holds, and the value, input or singleton behind that, if there is one. */
interface Content<N = BindingNode> {
  readonly node: N;
  readonly origin: Origin | undefined;
}

type Inner = Content<WrapperNode["wrapped"]>;

/**
 * The wrappers of one plan. Each decorator has one, inherited decorators too. An inherited
 * decorator's wrapper is made on first use, so that a scope does not pay for all of an
 * application's decorators.
 */
export class Decoration {
  /** The wrappers that have been made so far, by their decorators. */
  readonly wrappers = new Map<BindingNode, WrapperNode>();
  readonly #undecorated: Undecorated;
  readonly #parent: Decoration | undefined;
  readonly #ownDecoratorsAt: (place: PlaceData) => Decorator[];
  /** By the bid that has won each place. A place is entered when it is first asked for. */
  readonly #contents = new Map<Bid, Content>();
  /** Whether it makes every wrapper without being asked, which only a faulty plan does. */
  #isEager = false;

  constructor(undecorated: Undecorated, parent: Decoration | undefined) {
    this.#undecorated = undecorated;
    this.#parent = parent;
    const own = undecorated.declared.filter(isDecorator)
      .map((node) => ({ node, place: node.binding.places[0] }));
    this.#ownDecoratorsAt = byPlace(own);
    // A duplicate in an ancestor can hide a cycle there, which this plan's wrappers then reveal.
    if (undecorated.winners.inheritsClash()) this.#wrapAll();
    // An inherited decorator of a place that this plan binds may make a new cycle, so the check needs
    // its wrapper at once. Under `decorate(A, [All], …)`, a child's `[override(A), intoSet(All)]` does.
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
   * What a consumer gets from the place that `winner` has won. A place takes its value from one other
   * at most, so this finds the end of that line, and fills the places from there back.
   */
  contentOf(winner: Bid): Content {
    const known = this.#contents.get(winner);
    if (known) return known;
    const line = new Set([winner]);
    for (const bid of line) {
      const source = this.#sourceOf(bid);
      if (!source || this.#contents.has(source)) break;
      if (line.has(source) && !this.#isEager) {
        // In a faulty plan the line may be a cycle, whose wrappers depend on where it is entered.
        // Entering in the order of the decorators makes a scope show the cycle as its parent does.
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

  /** The place that owns the binding of `bid`, if that is another, or else what an alias points at. */
  #sourceOf(bid: Bid): Bid | undefined {
    const { winners, nodeOf } = this.#undecorated;
    const owner = winners.ofOwner(bid.node);
    if (owner !== bid) return owner;
    const token = aliasedBy(nodeOf(bid.node));
    return token && winners.of(token);
  }

  /** What a place holds inside its own decorators, once its source is filled. */
  #innermostAt(bid: Bid): Content {
    const source = this.#sourceOf(bid);
    const content = source && this.#contents.get(source);
    // A binding's other places hold what its owning place does, wrappers and all.
    if (content && this.#undecorated.winners.ofOwner(bid.node) !== bid) return content;
    const node = this.#undecorated.nodeOf(bid.node);
    // An alias is a node of its own, and has only its origin from its source.
    return { node, origin: source ? content?.origin : ownOrigin(node) };
  }

  #wrap(decorator: DecoratorNode, inner: Inner): Content<WrapperNode> {
    const node = this.#inherit(decorator, inner) ?? this.#createWrapper(decorator, inner);
    this.wrappers.set(decorator, node);
    return { node, origin: ownOrigin(node) };
  }

  /** The parent's wrapper, if it is around the very same lasting value. */
  #inherit(decorator: DecoratorNode, inner: Inner): WrapperNode | undefined {
    const isOwn = this.#undecorated.declared[decorator.index] === decorator;
    const theirs = isOwn ? undefined : this.#parent?.wrapperOf(decorator);
    if (theirs?.wrapped.kind !== "binding" || inner.node.kind !== "binding") return;
    const isSame = theirs.wrapped.binding === inner.node.binding &&
      isSameOrigin(inner.origin, originOf(theirs.wrapped));
    return isSame ? theirs : undefined;
  }

  #createWrapper(decorator: DecoratorNode, inner: Inner): WrapperNode {
    // One lasting value is wrapped once. Disposing it is left to its own binding.
    const lifetime = inner.origin ? "singleton" : "transient";
    const binding: BindingData = { ...decorator.binding, lifetime, dispose: false };
    return { ...this.#undecorated.addNode(binding, decorator), wrapped: inner.node };
  }
}
