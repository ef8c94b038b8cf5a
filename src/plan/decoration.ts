// The last step of a plan: putting a wrapper for each decorator around what fills its place.

import type { BindingData } from "../wiring/binding_data.ts";
import { MAX_DEPTH } from "./heights.ts";
import { ABSENT, type BindingNode, createNode, type WrapperNode } from "./node.ts";
import { isSameOrigin, type Origin, originOf } from "./origin.ts";
import { PlaceMap } from "./place_map.ts";
import type { Plan } from "./plan.ts";
import type { Bid, Winners } from "./winners.ts";

type DecoratorNode = BindingNode<Extract<BindingData, { lifetime: "decorator" }>>;

export function isDecorator(node: BindingNode): node is DecoratorNode {
  return node.binding.lifetime === "decorator";
}

/**
 * The wrappers of one plan, one for each decorator that it declares or inherits. Each is made when
 * it is first asked for, and the plan's constructor asks for all.
 */
export class Decoration {
  /** The ancestors' first, which is the order in which they nest. */
  readonly decorators: readonly DecoratorNode[];
  readonly #plan: Plan;
  readonly #winners: Winners;
  readonly #parent: Decoration | undefined;
  readonly #byPlace = new PlaceMap<DecoratorNode[]>();
  readonly #wrappers = new Map<BindingNode, WrapperNode>();
  /** What each place holds in the end, by the bid that has won it. */
  readonly #outermost = new Map<Bid, BindingNode>();
  /** The decorators for which an alias is being followed. */
  readonly #following = new Set<BindingNode>();

  constructor(plan: Plan, winners: Winners, parent: Decoration | undefined) {
    this.#plan = plan;
    this.#winners = winners;
    this.#parent = parent;
    this.decorators = [...parent?.decorators ?? [], ...plan.declared.filter(isDecorator)];
    for (const decorator of this.decorators) {
      const [{ token, key }] = decorator.binding.places;
      const atPlace = this.#byPlace.get(token, key) ?? [];
      atPlace.push(decorator);
      this.#byPlace.set(token, key, atPlace);
    }
  }

  wrapperOf(decorator: DecoratorNode): WrapperNode {
    const [{ token, key }] = decorator.binding.places;
    const winner = this.#winners.of(token, key);
    if (winner) this.nodeAt(winner);
    return this.#wrappers.get(decorator) ?? this.#wrap(decorator, ABSENT);
  }

  /**
   * What the place that `winner` has won holds. That is what the winner's owning place holds, inside
   * this place's own decorators. The owning place may in turn have been won by another binding.
   */
  nodeAt(winner: Bid): BindingNode {
    let node: BindingNode | undefined;
    const line = new Set([winner]);
    for (const bid of line) {
      node = this.#outermost.get(bid);
      if (node) line.delete(bid);
      else line.add(this.#winners.ofOwner(bid.node) ?? bid);
    }
    node ??= this.#plan.nodeFor(winner.node);

    for (const bid of [...line].reverse()) {
      for (const decorator of this.#byPlace.get(bid.place.token, bid.place.key) ?? []) {
        node = this.#wrap(decorator, node);
      }
      this.#outermost.set(bid, node);
    }
    return node;
  }

  #wrap(decorator: DecoratorNode, wrapped: WrapperNode["wrapped"]): WrapperNode {
    const origin = this.#originFor(decorator, wrapped);
    const wrapper = this.#wrappers.get(decorator) ?? this.#inherit(decorator, wrapped, origin) ??
      createWrapper(this.#plan, decorator, wrapped, origin ? "singleton" : "transient");
    this.#wrappers.set(decorator, wrapper);
    return wrapper;
  }

  /**
   * Following an alias decorates the place that it points at, and so may come back here. With a
   * cycle or too long a chain this gives up, and the check then refuses the plan.
   */
  #originFor(decorator: DecoratorNode, wrapped: WrapperNode["wrapped"]): Origin | undefined {
    if (this.#following.has(decorator) || this.#following.size > MAX_DEPTH / 2) return;
    this.#following.add(decorator);
    const origin = originOf(wrapped);
    this.#following.delete(decorator);
    return origin;
  }

  /** The parent's wrapper, if it is a singleton around the very same thing. */
  #inherit(
    decorator: DecoratorNode,
    wrapped: WrapperNode["wrapped"],
    origin: Origin | undefined,
  ): WrapperNode | undefined {
    const theirs = this.#parent && this.#parent.#wrappers.get(decorator);
    if (!theirs || theirs.wrapped.kind === "absent" || wrapped.kind === "absent") return;
    const isSame = theirs.wrapped.binding === wrapped.binding &&
      isSameOrigin(origin, originOf(theirs.wrapped));
    return isSame ? theirs : undefined;
  }
}

function createWrapper(
  plan: Plan,
  decorator: DecoratorNode,
  wrapped: WrapperNode["wrapped"],
  lifetime: "singleton" | "transient",
): WrapperNode {
  const binding: BindingData = { ...decorator.binding, lifetime, dispose: false };
  return { ...createNode(plan, plan.nextIndex(), binding, decorator), wrapped };
}
