import { ABSENT, type BindingNode, isNamed, type NamedNode, type Node } from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";
import { Table } from "../plan/table.ts";
import type { TokenData } from "../wiring/token.ts";
import { Getter } from "./getter.ts";

/** The getter of each node of one plan, made on first use. */
export class Getters {
  readonly plan: Plan;
  /** Whether these serve all that a scope opens, and so may not remember any instance. */
  readonly isShared: boolean;
  /** The getters of the tokens that `get` has been asked for. */
  readonly byToken: Table<TokenData, Getter> = new Table(1);
  readonly #parent: Getters | undefined;
  readonly #byIndex: (Getter | undefined)[];

  constructor(plan: Plan, parent: Getters | undefined, isShared: boolean) {
    this.plan = plan;
    this.isShared = isShared;
    this.#parent = parent;
    this.#byIndex = new Array(plan.slotCount);
  }

  of(node: Node): Getter {
    // Any other node is made anew for each consumer, which keeps its getter.
    return isNamed(node) ? this.#ofNamed(node) : new Getter(node, this);
  }

  /** The getter of each dependency of a binding, in order. */
  forDeps({ binding, plan }: BindingNode): Getter[] {
    return binding.deps.map((dep) => this.of(plan.link(dep) ?? ABSENT));
  }

  #ofNamed(node: NamedNode): Getter {
    if (node.plan !== this.plan && this.#parent) return this.#parent.#ofNamed(node);
    const getter = this.#byIndex[node.index] ?? new Getter(node, this);
    this.#byIndex[node.index] = getter;
    return getter;
  }
}
