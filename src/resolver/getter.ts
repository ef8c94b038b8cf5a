import { type BindingNode, hasLifetime, isSingleton, type Node } from "../plan/node.ts";
import type { Container } from "./container.ts";
import type { Getters } from "./getters.ts";
import { type Maker, makerOf } from "./maker.ts";
import { DISPOSING } from "./phase.ts";
import { ASKS_FOR_ITSELF, failure, refuse, UNREACHABLE } from "./resolve_error.ts";
import { type Shortcut, shortcutOf } from "./shortcut.ts";
import { BUILDING, EMPTY, GONE } from "./slot.ts";

/**
 * The way to get the value of one node, without waiting for anything. It works out how on first
 * use. A long chain recurses through these methods, so each does its own work in one call.
 */
export class Getter {
  readonly node: Node;
  readonly #getters: Getters;
  /** The node again, if a container keeps its value in a slot. */
  readonly #slotted: BindingNode | undefined;
  #lastingValue: unknown;
  #make: Maker | undefined;
  #shortcut: Shortcut | undefined;

  constructor(node: Node, getters: Getters) {
    this.node = node;
    this.#getters = getters;
    if (node.kind !== "binding") return;
    if (node.binding.lifetime === "value") this.#lastingValue = node.binding.source;
    if (isSingleton(node) || hasLifetime(node, "input")) this.#slotted = node;
  }

  /** The value, where that is known and the same for all who ask. Otherwise `undefined`. */
  get lastingValue(): unknown {
    return this.#lastingValue;
  }

  /** Known after the first use, if there is one. */
  get shortcut(): Shortcut | undefined {
    return this.#shortcut;
  }

  /** The container calls this when it has kept the node's instance. */
  remember(instance: unknown): void {
    this.#lastingValue = instance;
  }

  /** The container calls this when it disposes the node's instance. */
  forget(): void {
    this.#lastingValue = undefined;
  }

  /** The value as `container` sees it. This much is small enough for a caller to inline. */
  get(container: Container): unknown {
    const value = this.#lastingValue;
    if (value !== undefined) return value;
    const slotted = this.#slotted;
    if (slotted === undefined) return this.#build(container);
    return this.readOrBuild(slotted, container.homeOf(slotted.plan), false);
  }

  /**
   * Gives what `home` keeps for a singleton or an input, and builds a singleton if need be. Whoever
   * is starting an async one gets its factory's result, to await and then keep.
   */
  readOrBuild(node: BindingNode, home: Container, isStarting: boolean): unknown {
    const kept = home.slotOf(node);
    if (typeof kept !== "symbol" || !isSingleton(node)) return kept;
    assertUsable(node, home, isStarting);
    if (kept !== EMPTY) return kept;
    this.#make ??= makerOf(node, this.#getters);
    home.beginBuilding(node);
    try {
      const result = this.#make(home);
      if (!isStarting) home.keep(node, result);
      return result;
    } catch (error) {
      throw failure(node, error);
    } finally {
      home.endBuilding(node);
    }
  }

  #build(container: Container): unknown {
    try {
      const shortcut = this.#shortcut;
      // Once disposal begins, the instances that a shortcut holds may be gone.
      if (shortcut !== undefined && container.isOpen()) return shortcut();
      if (this.#make !== undefined) return this.#make(container);
      this.#make = makerOf(this.node, this.#getters);
      const result = this.#make(container);
      this.#shortcut = shortcutOf(this.node, this.#getters);
      return result;
    } catch (error) {
      throw failure(this.node, error);
    }
  }
}

/** Throws if a singleton may be neither read nor built. */
function assertUsable(node: BindingNode, home: Container, isStarting: boolean): void {
  const kept = home.slotOf(node);
  if (kept === BUILDING) throw refuse(node, ASKS_FOR_ITSELF);
  if (kept === GONE || kept === EMPTY && home.phase() >= DISPOSING) throw refuse(node, UNREACHABLE);
  if (kept === EMPTY && hasLifetime(node, "asyncSingleton") && !isStarting) {
    throw refuse(node, "is async and has not started: use getAsync, or await start() first");
  }
}
