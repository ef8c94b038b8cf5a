// Gets the value of a node, and never waits: from where it is kept, or else from its maker.

import {
  type BindingNode,
  hasLifetime,
  isNamed,
  isSingleton,
  isWrapper,
  linkAll,
  linkOf,
  type NamedNode,
  type Node,
} from "../../plan/node.ts";
import type { Plan } from "../../plan/plan.ts";
import type { TokenData } from "../../wiring/token.ts";
import type { Container } from "../container.ts";
import { BUILDING, DISPOSING, EMPTY, isInstance } from "../container_marks.ts";
import { ASKS_FOR_ITSELF, failure, OUT_OF_REACH, refuse } from "../resolve_error.ts";
import { createCache, type GetCache } from "./get_cache.ts";
import { type Maker, makerOf, type Shortcut, shortcutOf } from "./maker.ts";

/** Whether a singleton is wanted for its instance, or to start an async one. */
type Purpose = "get" | "start";

/**
 * The way to get the value of one node, without waiting for anything. Its maker, which gets the
 * dependencies and calls the factory, is chosen on first use.
 *
 * A long chain recurses through these methods, so they are not split further, to spare the stack.
 */
export class Getter {
  readonly node: Node;
  readonly #getters: Getters;
  /** The same node with a narrower type, if it is a singleton or an input, and so has a slot. */
  readonly #slotNode: BindingNode | undefined;
  #lastingValue: unknown;
  #make: Maker | undefined;
  /** A faster stand-in for the maker, which some nodes get after their first success. */
  #shortcut: Shortcut | undefined;

  constructor(node: Node, getters: Getters) {
    this.node = node;
    this.#getters = getters;
    if (node.kind !== "binding") return;
    if (node.binding.lifetime === "value") this.#lastingValue = node.binding.source;
    if (isSingleton(node) || hasLifetime(node, "input")) this.#slotNode = node;
  }

  /** The value, where that is known and the same for all who ask. Otherwise `undefined`. */
  get lastingValue(): unknown {
    return this.#lastingValue;
  }

  get shortcut(): Shortcut | undefined {
    return this.#shortcut;
  }

  /** The container calls this when it has kept the node's instance. */
  remember(instance: unknown): void {
    this.#lastingValue = instance;
  }

  /** The container calls this at disposal. A shortcut holds instances too, and a maker may hold one. */
  forget(): void {
    this.#lastingValue = undefined;
    this.#shortcut = undefined;
    this.#make = undefined;
  }

  /** The value as `container` sees it. This much is small enough for a caller to inline. */
  get(container: Container): unknown {
    const value = this.#lastingValue;
    if (value !== undefined) return value;
    const slotNode = this.#slotNode;
    if (slotNode === undefined) return this.#makeAnew(container);
    return this.#readOrBuild(slotNode, container.homeOf(slotNode.plan), "get");
  }

  /** Calls the factory of an async singleton. The caller awaits the result, and has it kept. */
  start(home: Container): unknown {
    return this.#slotNode && this.#readOrBuild(this.#slotNode, home, "start");
  }

  /** Gives what `home` keeps in a slot, and builds a singleton if that is empty. */
  #readOrBuild(node: BindingNode, home: Container, purpose: Purpose): unknown {
    const kept = home.slotOf(node);
    if (isInstance(kept)) return kept;
    // An input has no value only once its scope is disposed.
    if (!isSingleton(node)) throw refuse(node, OUT_OF_REACH);
    const isPlainCase = kept === EMPTY && node.binding.lifetime === "singleton" && home.isOpen();
    if (!isPlainCase) assertMayBuild(node, home, purpose);
    this.#make ??= makerOf(node, this.#getters);
    home.beginBuilding(node);
    try {
      const result = this.#make(home);
      if (purpose === "get") home.keep(node, result);
      return result;
    } catch (error) {
      throw failure(node, error);
    } finally {
      home.endBuilding(node);
    }
  }

  /** Makes a value that no container keeps, such as a transient's or a set's. */
  #makeAnew(container: Container): unknown {
    try {
      const shortcut = this.#shortcut;
      // Once disposal begins, the instances that a shortcut holds may be gone.
      if (shortcut !== undefined && container.isOpen()) return shortcut();
      if (this.#make !== undefined) return this.#make(container);
      const make = makerOf(this.node, this.#getters);
      const result = make(container);
      this.#make = make;
      this.#shortcut = shortcutOf(this.node, this.#getters);
      return result;
    } catch (error) {
      throw failure(this.node, error);
    }
  }
}

/** For a singleton that has no instance. One that is `GONE` is refused by the phase. */
function assertMayBuild(node: BindingNode, home: Container, purpose: Purpose): void {
  if (home.slotOf(node) === BUILDING) throw refuse(node, ASKS_FOR_ITSELF);
  // A wrapper needs no disposal, so a disposer can still reach what it wraps through it.
  if (home.phase() >= DISPOSING && !isWrapper(node)) throw refuse(node, OUT_OF_REACH);
  if (hasLifetime(node, "asyncSingleton") && purpose === "get") {
    throw refuse(node, "is async and has not started: use getAsync, or await start() first");
  }
}

/** Makes the function that opens a scope below `parent`, with a value for each of `inputs`. */
type CreateOpener = (
  parent: Container,
  getters: Getters,
  inputs: readonly TokenData[],
) => (...values: unknown[]) => object;

/** The getter of each node of one plan, made on first use. */
export class Getters {
  readonly plan: Plan;
  /** Whether these serve all that a scope opens, and so may not remember any instance. */
  readonly isShared: boolean;
  /** What `resolver.get` has found, for every resolver that uses these getters. */
  readonly cache: GetCache;
  /** Handed down from the root, because the code that makes resolvers imports this file. */
  readonly createOpener: CreateOpener;
  readonly #parent: Getters | undefined;
  readonly #byIndex: (Getter | undefined)[];

  constructor(plan: Plan, createOpener: CreateOpener, parent?: Getters, isShared = false) {
    this.createOpener = createOpener;
    this.plan = plan;
    this.isShared = isShared;
    this.cache = createCache(plan.slotCount);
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

  /** The getter of each dependency of a binding, in order. */
  forDeps(node: BindingNode): Getter[] {
    // Sparing the array of links saves a fortieth of creating a resolver and using it.
    if (!isWrapper(node)) return node.binding.deps.map((dep) => this.of(linkOf(node, dep)));
    return linkAll(node).map((dep) => this.of(dep));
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
