// The first phase of a shutdown: calling each singleton's `drain` while the resolver is still open.
//
// An open resolver can go on building singletons, so the drains cannot be listed in advance.
// Instead, each singleton blocks the drains that must wait for it, and a drain is called as soon as
// nothing blocks it. `drain_order.ts` keeps those blocks, and docs/services.md has the rules.
//
// Drains are called in rounds. A round of a container first drains its descendants, and then its
// own singletons. `dispose` begins a round. So does a singleton that is built in the middle of
// draining, such as the stream of a request that has just arrived. That is called a late round.

import type { SingletonNode } from "../../plan/node.ts";
import { showNode } from "../../plan/problems/graph_error.ts";
import { cached } from "../../plan/table.ts";
import type { Container } from "../container.ts";
import { DRAINING, OPEN } from "../container_marks.ts";
import { Blocks } from "./drain_order.ts";
import { endOf, type Fault, finishesWithin, giveUpOn, startTimer, tooSlow } from "./faults.ts";

/** The drains of `container` and of its descendants, where there is one to call or to wait for. */
export function unfinishedDrains(container: Container, found: Drains[] = []): Drains[] {
  if (container.drains?.hasWork()) found.push(container.drains);
  for (const child of container.heldChildren()) unfinishedDrains(child, found);
  return found;
}

/** Drains `container` and its descendants, until the container may close. */
export async function drainAll(container: Container): Promise<void> {
  const drains = container.ensureDrains();
  await drains.drainOnce();
  // Scopes may have begun more drains meanwhile. They may do so forever, if a server that has no
  // `drain` keeps opening them, so this has a time limit.
  let isTimeUp = false;
  const stopTimer = startTimer(container.plan.stopTimeout, () => isTimeUp = true);
  while (!isTimeUp && unfinishedDrains(container).length > 0) await drains.drainOnce();
  stopTimer();
}

/** Calls the `drain` of one instance, and waits for `stopTimeout` at most. It never rejects. */
export async function callDrain(node: SingletonNode, instance: unknown): Promise<Fault[]> {
  const { binding: { drain }, plan: { stopTimeout } } = node;
  try {
    const isInTime = await finishesWithin(stopTimeout, drain?.(instance));
    return isInTime ? [] : [tooSlow(node, "drain", stopTimeout)];
  } catch (error) {
    return [{ error, name: showNode(node) }];
  }
}

/** The drains of one container. It exists only where a `drain` is used, or draining has begun. */
export class Drains {
  /**
   * What has gone wrong in the drains of this container, and of its descendants while it drained.
   */
  readonly faults: Fault[] = [];
  readonly #container: Container;
  /** For each singleton, the controller of its own disposal signal. */
  readonly #controllers = new Map<SingletonNode, AbortController>();
  /** The instances whose drain has not been called yet. */
  readonly #instances = new Map<SingletonNode, unknown>();
  /** The async singletons whose factory is running, until it ends or exceeds `stopTimeout`. */
  readonly #factories = new Set<SingletonNode>();
  /** Those of the factories that have not been told to stop. */
  readonly #uninterrupted = new Set<SingletonNode>();
  /**
   * A singleton blocks later drains while its factory runs, and from then until its drain has
   * ended.
   */
  readonly #blocks = new Blocks();
  /**
   * Resolves when the late rounds that descendants have begun so far have ended.
   */
  #lateRounds: Promise<void> | undefined;
  /**
   * The singletons that have waited for late rounds. Each waits only once. A busy server keeps
   * causing late rounds, so waiting until there is none could take forever.
   */
  readonly #haveWaited = new Set<SingletonNode>();
  /** The result of `drainOnce`, until it settles. */
  #round: Promise<void> | undefined;
  /**
   * Ends the round. It is set only after the round has drained the descendants, so it also tells
   * whether this container's own drains may be called.
   */
  #endRound: (() => void) | undefined;

  constructor(container: Container) {
    this.#container = container;
  }

  signalOf(node: SingletonNode): AbortSignal {
    return this.#controllerOf(node).signal;
  }

  /** The container calls this when it closes, for the singletons that have not been drained. */
  abortSignals(): void {
    for (const controller of this.#controllers.values()) controller.abort();
  }

  hasWork(): boolean {
    return !this.#blocks.isEmpty();
  }

  addInstance(node: SingletonNode, instance: unknown): void {
    this.#instances.set(node, instance);
    this.#blocks.add(node);
    this.#joinDraining(() => this.#callIfDue(node));
  }

  beginFactory(node: SingletonNode): void {
    this.#factories.add(node);
    this.#uninterrupted.add(node);
    this.#blocks.add(node);
    this.#joinDraining(() => this.interruptFactories());
  }

  endFactory(node: SingletonNode): void {
    this.#uninterrupted.delete(node);
    if (this.#factories.delete(node)) this.#unblock(node);
  }

  /** Aborts the signal of each running factory, and sets a time limit for it. */
  interruptFactories(): void {
    for (const node of this.#uninterrupted) {
      this.#uninterrupted.delete(node);
      this.#interrupt(node);
    }
  }

  /**
   * Runs a round, or joins the round that is running.
   */
  drainOnce(): Promise<void> {
    this.#round ??= this.#runRound();
    return this.#round;
  }

  async #runRound(): Promise<void> {
    // No user's code runs before `#round` is assigned.
    await undefined;
    this.interruptFactories();
    const below = unfinishedDrains(this.#container).filter((drains) => drains !== this);
    await Promise.all(below.map((drains) => drains.drainOnce()));
    while (this.hasWork()) {
      await new Promise<void>((resolve) => {
        this.#endRound = resolve;
        for (const node of [...this.#instances.keys()]) this.#callIfDue(node);
      });
    }
    this.#endRound = undefined;
    this.#round = undefined;
  }

  /**
   * Takes up work that begins in the middle of draining. It waits for a microtask, so that a `get`
   * which builds a singleton and its consumers has returned before any of them is drained.
   */
  async #joinDraining(takeUp: () => void): Promise<void> {
    await undefined;
    // Go on only while the container drains, or while a round runs. Before a shutdown there is
    // nothing to do, and after the close `runDisposal` begins the round.
    if (this.#container.phase() !== DRAINING && !this.#round) return;
    takeUp();
    const round = this.drainOnce();
    for (const drains of this.#drainsAbove()) drains.#addLateRound(round);
  }

  async #addLateRound(round: Promise<void>): Promise<void> {
    const all = this.#lateRounds?.then(() => round) ?? round;
    this.#lateRounds = all;
    await all;
    if (this.#lateRounds === all) this.#lateRounds = undefined;
  }

  async #interrupt(node: SingletonNode): Promise<void> {
    const container = this.#container;
    this.#blocks.add(node);
    this.#controllerOf(node).abort();
    // If the factory itself called `dispose()`, it is still on the stack, and its `Start` is not
    // registered yet. Wait for a microtask, so that `startOf` finds it.
    await undefined;
    const start = container.startOf(node);
    const { stopTimeout } = container.plan;
    if (start && !await finishesWithin(stopTimeout, endOf(start))) {
      this.#report([tooSlow(node, "start", stopTimeout)]);
      this.endFactory(node);
      // If the instance arrives while the resolver is open, it is kept as usual. Otherwise give up
      // on the factory at the close, without waiting for a second `stopTimeout`.
      const stopListening = container.onDisposal(() => giveUpOn([start], container));
      start.onEnd(stopListening);
    }
    // A consumer's factory may have been waiting for this instance, and begins within a few
    // microtasks. Let it begin, so that the consumer blocks this singleton's drain.
    await container.nextTurn();
    this.#unblock(node);
  }

  async #callIfDue(node: SingletonNode): Promise<void> {
    if (!this.#endRound || !this.#instances.has(node) || !this.#blocks.isTurnOf(node)) return;
    if (this.#lateRounds && !this.#haveWaited.has(node)) {
      return this.#awaitLateRounds(node);
    }
    const instance = this.#instances.get(node);
    this.#instances.delete(node);
    this.#controllerOf(node).abort();
    this.#report(await callDrain(node, instance));
    this.#unblock(node);
  }

  /**
   * Delays the drain of `node` until the late rounds of the descendants have ended. A scope that
   * was opened during draining may still be using that singleton.
   */
  async #awaitLateRounds(node: SingletonNode): Promise<void> {
    this.#haveWaited.add(node);
    this.#blocks.add(node);
    await this.#lateRounds;
    this.#unblock(node);
  }

  #unblock(node: SingletonNode): void {
    for (const next of this.#blocks.remove(node)) this.#callIfDue(next);
    if (!this.hasWork()) this.#endRound?.();
  }

  /** A scope may be gone before its draining ancestor closes, so that ancestor is told now. */
  #report(faults: readonly Fault[]): void {
    if (faults.length === 0) return;
    for (const drains of [this, ...this.#drainsAbove()]) drains.faults.push(...faults);
  }

  /** The drains of the ancestors that are being disposed. */
  #drainsAbove(): Drains[] {
    const found: Drains[] = [];
    for (let above = this.#container.parent; above; above = above.parent) {
      if (above.phase() !== OPEN && above.drains) found.push(above.drains);
    }
    return found;
  }

  #controllerOf(node: SingletonNode): AbortController {
    return cached(this.#controllers, node, () => new AbortController());
  }
}
