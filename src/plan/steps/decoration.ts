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

/** The wrappers of one plan. The constructor makes one for each decorator, inherited ones too. */
export class Decoration {
  /** By their decorators. */
  readonly wrappers = new Map<BindingNode, WrapperNode>();
  /** Innermost first: the ancestors', and then its own in list order. */
  readonly #decorators: readonly Decorator[];
  readonly #undecorated: Undecorated;
  readonly #parent: Decoration | undefined;
  readonly #decoratorsAt: (place: PlaceData) => Decorator[];
  /** By the bid that has won each place. Those with no decorator are entered when they are asked. */
  readonly #contents = new Map<Bid, Content>();

  constructor(undecorated: Undecorated, parent: Decoration | undefined) {
    this.#undecorated = undecorated;
    this.#parent = parent;
    const own = undecorated.declared.filter(isDecorator)
      .map((node) => ({ node, place: node.binding.places[0] }));
    this.#decorators = [...parent ? parent.#decorators : [], ...own];
    this.#decoratorsAt = byPlace(this.#decorators);
    for (const { node, place } of this.#decorators) {
      const winner = undecorated.winners.of(place.token, place.key);
      if (winner) this.contentOf(winner);
      else this.#wrap(node, { node: MISSING, origin: undefined });
    }
  }

  /**
   * What a consumer gets from the place that `winner` has won. A place takes its value from one other
   * at most, so this finds the end of that line, and fills the places from there back.
   */
  contentOf(winner: Bid): Content {
    const known = this.#contents.get(winner);
    if (known) return known;
    // In a faulty plan, the line may be a ring.
    const line = new Set([winner]);
    for (const bid of line) {
      const source = this.#sourceOf(bid);
      if (source && !this.#contents.has(source)) line.add(source);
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
    const theirs = this.#parent?.wrappers.get(decorator);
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
