import {
  ABSENT,
  type BindingNode,
  declaringPlanOf,
  isNamed,
  isWrapper,
  type NamedNode,
  type Node,
} from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";
import { Table } from "../plan/table.ts";
import type { TokenData } from "../wiring/token.ts";
import type { Container } from "./container.ts";
import { Getter } from "./getter.ts";

/** Makes the function that opens a scope below `parent`, with a value for each of `inputs`. */
export type CreateOpener = (
  parent: Container,
  getters: Getters,
  inputs: readonly TokenData[],
) => (...values: unknown[]) => object;

/** The getter of each node of one plan, made on first use. */
export class Getters {
  readonly plan: Plan;
  /** Whether these serve all that a scope opens, and so may not remember any instance. */
  readonly isShared: boolean;
  /** The getters of the tokens that `get` has been asked for. */
  readonly byToken: Table<TokenData, Getter> = new Table(1);
  /** Handed down from the root, because the code that makes resolvers imports this file. */
  readonly createOpener: CreateOpener;
  readonly #parent: Getters | undefined;
  readonly #byIndex: (Getter | undefined)[];

  constructor(plan: Plan, createOpener: CreateOpener, parent?: Getters, isShared = false) {
    this.createOpener = createOpener;
    this.plan = plan;
    this.isShared = isShared;
    this.#parent = parent;
    this.#byIndex = new Array(plan.slotCount);
  }

  forChild(plan: Plan): Getters {
    return new Getters(plan, this.createOpener, this);
  }

  forScopes(plan: Plan): Getters {
    return new Getters(plan, this.createOpener, this, true);
  }

  of(node: Node): Getter {
    // Any other node is made anew for each consumer, which keeps its getter.
    return isNamed(node) ? this.#ofNamed(node) : new Getter(node, this);
  }

  /** The getter of each dependency of a binding, in order. The plan need not remember these links. */
  forDeps(node: BindingNode): Getter[] {
    const getters = node.binding.deps.map((dep) =>
      this.of(node.plan.link(dep, declaringPlanOf(node)) ?? ABSENT)
    );
    return isWrapper(node) ? [this.of(node.wrapped), ...getters] : getters;
  }

  forgetAll(): void {
    for (const getter of this.#byIndex) getter?.forget();
  }

  #ofNamed(node: NamedNode): Getter {
    if (node.plan !== this.plan && this.#parent) return this.#parent.#ofNamed(node);
    const getter = this.#byIndex[node.index] ?? new Getter(node, this);
    this.#byIndex[node.index] = getter;
    return getter;
  }
}
