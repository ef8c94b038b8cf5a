// A getter gives the value of one node of a plan. It never waits. It tries these in turn:
//
// 1. The lasting value: a bound `value`, or a built singleton's instance that the getter remembers.
// 2. For a singleton or a scope's input, the slot in its container. An empty slot is filled first.
// 3. For any other node, such as a transient or a set, a new value.
//
// A maker, from `maker.ts`, is the function that gets a node's dependencies and calls its factory.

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

/** Why a singleton is built: for `get`, or to start an async singleton, which `get` may not do. */
type Purpose = "get" | "start";

/**
 * Gets the value of one node. Several containers may share a getter, so each call names its
 * container.
 *
 * A chain of dependencies recurses through these methods. They are not split further, because each
 * extra call would shorten the longest chain that fits on the stack.
 */
export class Getter {
  readonly node: Node;
  readonly #getters: Getters;
  /** `node` again, if it has a slot in a container, as a singleton and a scope's input do. */
  readonly #slotNode: BindingNode | undefined;
  #lastingValue: unknown;
  /** Made on first use, so a binding that nothing asks for costs no maker. */
  #make: Maker | undefined;
  /**
   * A faster maker that holds the dependencies' values. A transient or a set gets a shortcut after
   * its first build, if those values no longer change: `transient(Job, [Db], …)`, where `Db` is
   * built.
   */
  #shortcut: Shortcut | undefined;

  constructor(node: Node, getters: Getters) {
    this.node = node;
    this.#getters = getters;
    if (node.kind !== "binding") return;
    if (node.binding.lifetime === "value") this.#lastingValue = node.binding.source;
    if (isSingleton(node) || hasLifetime(node, "input")) this.#slotNode = node;
  }

  /**
   * The node's value, if it is known and is the same in every container that uses this getter.
   * `undefined` means that there is no such value, so `value(Port, undefined)` takes the slower
   * path.
   */
  get lastingValue(): unknown {
    return this.#lastingValue;
  }

  get shortcut(): Shortcut | undefined {
    return this.#shortcut;
  }

  /** Sets the lasting value. A container calls this once it has stored the singleton's instance. */
  remember(instance: unknown): void {
    this.#lastingValue = instance;
  }

  /**
   * Releases every instance that the getter holds. A container calls this at disposal. The shortcut
   * and the maker are dropped too, since they may hold the instances of the node's dependencies.
   */
  forget(): void {
    this.#lastingValue = undefined;
    this.#shortcut = undefined;
    this.#make = undefined;
  }

  /**
   * Gives the node's value in `container`. This method is kept short, so that engines inline it.
   */
  get(container: Container): unknown {
    const value = this.#lastingValue;
    if (value !== undefined) return value;
    const slotNode = this.#slotNode;
    if (slotNode === undefined) return this.#makeAnew(container);
    return this.#readOrBuild(slotNode, container.homeOf(slotNode.plan), "get");
  }

  /**
   * Calls the factory of an async singleton. The caller awaits the result, and stores it in `home`.
   */
  start(home: Container): unknown {
    return this.#slotNode && this.#readOrBuild(this.#slotNode, home, "start");
  }

  /**
   * Gives the value in the node's slot, and builds the singleton if the slot is empty. `home` is
   * the container of the resolver that binds the node, which may be an ancestor of the resolver
   * asked.
   */
  #readOrBuild(node: BindingNode, home: Container, purpose: Purpose): unknown {
    const kept = home.slotOf(node);
    if (isInstance(kept)) return kept;
    // The node is a scope's input, whose slot is empty only after the scope is disposed.
    if (!isSingleton(node)) throw refuse(node, OUT_OF_REACH);
    // The usual build skips the checks: a first request, of a plain singleton, in an open resolver.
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
      // Once the resolver closes, an instance that the shortcut holds may have been disposed. The
      // maker asks for each dependency again, and so throws for a disposed instance.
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

/**
 * Throws if a singleton that has no instance may not be built. A slot that is `GONE` needs no check
 * of its own, since a slot is `GONE` only from the phase `DISPOSING` on.
 */
function assertMayBuild(node: BindingNode, home: Container, purpose: Purpose): void {
  // singleton(A, [provider(A)], (getA) => getA())
  if (home.slotOf(node) === BUILDING) throw refuse(node, ASKS_FOR_ITSELF);
  // A singleton that is built while disposers run would never be disposed. A decorator's wrapper is
  // never disposed anyway, so a disposer may still call `provider(Db)` where `Db` is decorated.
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

/** The getters of one plan. Each getter is made when its node is first needed. */
export class Getters {
  readonly plan: Plan;
  /**
   * Whether the plan is a scope's. Every resolver that the scope opens shares these getters and has
   * instances of its own, so no getter may remember an instance.
   */
  readonly isShared: boolean;
  /** What `resolver.get` has found, for every resolver that uses these getters. */
  readonly cache: GetCache;
  /** This is passed in, because importing it from `resolver.ts` would make a cycle of imports. */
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
    // An unnamed node, as for `provider(Db)`, belongs to one consumer, whose maker keeps the
    // getter.
    return isNamed(node) ? this.#ofNamed(node) : new Getter(node, this);
  }

  /** The getter of each dependency of a binding, in order. */
  forDeps(node: BindingNode): Getter[] {
    // This gives the same as the line below, without the array that `linkAll` makes. That saves
    // about 2.5% of the time to create a resolver and build its singletons.
    if (!isWrapper(node)) return node.binding.deps.map((dep) => this.of(linkOf(node, dep)));
    return linkAll(node).map((dep) => this.of(dep));
  }

  /** Releases the instances that these getters hold. An ancestor's getters keep theirs. */
  forgetAll(): void {
    for (const getter of this.#byIndex) getter?.forget();
  }

  #ofNamed(node: NamedNode): Getter {
    // An inherited node uses the ancestor's getter, which may remember the instance already.
    if (node.plan !== this.plan && this.#parent) return this.#parent.#ofNamed(node);
    const getter = this.#byIndex[node.index] ?? new Getter(node, this);
    this.#byIndex[node.index] = getter;
    return getter;
  }
}
