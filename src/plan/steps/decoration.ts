// The last step of a plan: putting a wrapper for each decorator around what fills its place.

import type { BindingData } from "../../wiring/binding_data.ts";
import { MAX_DEPTH } from "../depth.ts";
import { type BindingNode, createNode, MISSING, type WrapperNode } from "../node.ts";
import { isSameOrigin, type Origin, originOf } from "../origin.ts";
import type { Plan } from "../plan.ts";
import { PlaceMap } from "../table.ts";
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
  /** Innermost first: the ancestors', and then its own in list order. */
  readonly decorators: readonly DecoratorNode[];
  readonly #plan: Plan;
  readonly #winners: Winners;
  readonly #parent: Decoration | undefined;
  readonly #byPlace = new PlaceMap<DecoratorNode[]>();
  readonly #wrappers = new Map<BindingNode, WrapperNode>();
  /** What each place holds in the end, by the bid that has won it. */
  readonly #outermost = new Map<Bid, BindingNode>();
  /** The decorators for which `#originFor` is on the call stack. */
  readonly #awaitingOrigin = new Set<BindingNode>();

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
    if (winner) this.#wrapUpTo(winner);
    return this.#wrappers.get(decorator) ?? this.#wrap(decorator, MISSING);
  }

  /** The node that a consumer gets from the place that `winner` has won. */
  outermostAt(winner: Bid): BindingNode {
    return this.#outermost.get(winner) ?? this.#wrapUpTo(winner);
  }

  /**
   * Makes the wrappers of the place that `winner` has won, and returns the outermost. They go
   * around those of the place that owns the winning binding, which another binding may have won in
   * turn.
   */
  #wrapUpTo(winner: Bid): BindingNode {
    // The chain ends at a place that is wrapped already, or that owns its own winner.
    const ownerChain = new Set<Bid>();
    let next = winner;
    while (!this.#outermost.has(next) && !ownerChain.has(next)) {
      ownerChain.add(next);
      next = this.#winners.ofOwner(next.node) ?? next;
    }

    let node = this.#outermost.get(next) ?? this.#plan.nodeOfBinding(winner.node);
    for (const bid of [...ownerChain].reverse()) {
      for (const decorator of this.#byPlace.get(bid.place.token, bid.place.key) ?? []) {
        node = this.#wrap(decorator, node);
      }
      this.#outermost.set(bid, node);
    }
    return node;
  }

  #wrap(decorator: DecoratorNode, wrapped: WrapperNode["wrapped"]): WrapperNode {
    const origin = this.#originFor(decorator, wrapped);
    // What has an origin is one lasting value, and so is wrapped once.
    const lifetime = origin ? "singleton" : "transient";
    const wrapper = this.#wrappers.get(decorator) ?? this.#inherit(decorator, wrapped, origin) ??
      createWrapper(this.#plan, decorator, wrapped, lifetime);
    this.#wrappers.set(decorator, wrapper);
    return wrapper;
  }

  /**
   * The value, input or singleton behind `wrapped`, if there is one. Following an alias wraps the
   * place that it points at, and so comes back here, two bindings further down the chain. On a
   * cycle or too long a chain this gives up, which does no harm: the check refuses both.
   */
  #originFor(decorator: DecoratorNode, wrapped: WrapperNode["wrapped"]): Origin | undefined {
    if (this.#awaitingOrigin.has(decorator) || this.#awaitingOrigin.size > MAX_DEPTH / 2) return;
    this.#awaitingOrigin.add(decorator);
    const origin = originOf(wrapped);
    this.#awaitingOrigin.delete(decorator);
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
  // Disposing is left to the binding of the wrapped value.
  const binding: BindingData = { ...decorator.binding, lifetime, dispose: false };
  return { ...createNode(plan, plan.nextIndex(), binding, decorator), wrapped };
}
