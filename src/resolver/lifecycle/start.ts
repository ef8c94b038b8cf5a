// Runs the factories of async singletons, each as soon as its dependencies are ready.
//
// `launchAll` walks down from the nodes that were asked for, and makes a `Start` for each node that
// cannot be built yet. There are two kinds:
//
// - The start of an async singleton has work to do: it calls the factory. All callers share that
//   start. It is kept by the singleton's home, which is the container that will keep the instance.
// - The start of any other node, such as a transient that needs an async singleton, only waits.
//   Each caller gets a new one.
//
// `get_async.ts` has the callers.

import {
  eagerDepsOf,
  hasLifetime,
  isNamed,
  isSingleton,
  type NamedNode,
  type Node,
  type SingletonNode,
} from "../../plan/node.ts";
import { cached } from "../../plan/table.ts";
import type { Container } from "../container.ts";
import { BUILDING, DISPOSING, EMPTY, importOf } from "../container_marks.ts";
import { ASKS_FOR_ITSELF, failure, OUT_OF_REACH, refuse } from "../resolve_error.ts";
import { disposeLate } from "./dispose.ts";
import type { Drains } from "./drain.ts";
import { methodOf } from "./ownership.ts";

/** The start of each node that one `launchAll` has visited, so that it visits no node twice. */
type Visits = Map<Container, Map<Node, Start | undefined>>;

/**
 * Starts the async singletons that `nodes` are or need. Returns the starts to wait for, in order.
 */
export function launchAll(nodes: readonly Node[], container: Container): Start[] {
  if (container.isTreeBuilding()) {
    const seen = new Set<Node>();
    for (const node of nodes) assertNotBuilding(node, container, seen);
  }
  const visits: Visits = new Map();
  return nodes.filter(isNamed).flatMap((node) => {
    try {
      return launch(node, container, visits) ?? [];
    } catch (error) {
      // A chain that `importFrom` continues through many resolvers can overflow the stack.
      return new Start(node, container, [], () => Promise.reject(failure(node, error)));
    }
  });
}

/**
 * Throws if `node` needs a singleton whose factory is on the call stack, and so would wait for
 * itself.
 */
function assertNotBuilding(node: Node, container: Container, seen: Set<Node>): void {
  if (seen.has(node)) return;
  seen.add(node);
  const kept = isSingleton(node) ? container.homeOf(node.plan).slotOf(node) : EMPTY;
  if (kept === BUILDING) throw refuse(node, ASKS_FOR_ITSELF);
  if (kept !== EMPTY) return;
  try {
    for (const dep of eagerDepsOf(node)) assertNotBuilding(dep, container, seen);
  } catch (error) {
    throw failure(node, error);
  }
}

/** Gives the start of `node`, or `undefined` if the node can be built without waiting. */
function launch(node: Node, container: Container, visits: Visits): Start | undefined {
  if (!isNamed(node)) return;
  const imported = importOf(node);
  if (imported) {
    if (imported.container.phase() >= DISPOSING) return;
    return launch(imported.node, imported.container, visits);
  }
  const home = container.homeOf(node.plan);
  if (isSingleton(node) && home.slotOf(node) !== EMPTY) return;
  const visited = cached(visits, home, () => new Map<Node, Start | undefined>());
  if (visited.has(node)) return visited.get(node);

  let start = isSingleton(node) ? home.startOf(node) : undefined;
  if (!start) {
    const below: Start[] = [];
    for (const dep of eagerDepsOf(node)) {
      const pending = launch(dep, home, visits);
      if (pending) below.push(pending);
    }
    if (isSingleton(node) && hasLifetime(node, "asyncSingleton")) {
      start = startSingleton(node, home, below);
    } else if (below.length > 0) {
      start = new Start(node, home, below);
    }
  }
  visited.set(node, start);
  return start;
}

function startSingleton(node: SingletonNode, home: Container, below: readonly Start[]): Start {
  let drains: Drains | undefined;
  const start: Start = new Start(node, home, below, async () => {
    drains = node.binding.drain && home.ensureDrains();
    drains?.beginFactory(node);
    const result = home.getters.of(node).start(home);
    try {
      // Only an object that really has a `then` method is awaited. `await` reads `then`, and an RPC
      // client that is a Proxy would answer with a method that never calls back.
      const isPromise = methodOf(result, "then") !== undefined;
      const awaited = await (isPromise ? result : undefined);
      const instance = isPromise ? awaited : result;
      if (start.outcome === "given up") disposeLate(node, home, instance);
      else home.keep(node, instance);
    } catch (error) {
      throw failure(node, error);
    }
  });
  home.addStart(node, start);
  start.onEnd(() => {
    home.removeStart(node);
    drains?.endFactory(node);
  });
  return start;
}

/**
 * How a start has ended. The first outcome is final.
 *
 * - `started`: the starts of its dependencies have succeeded, and so has its factory, if it has
 *   one.
 * - `failed`: its factory threw, or a dependency did not start. In the second case the error is in
 *   the `failure` of that dependency's start.
 * - `given up`: a shutdown waited for it for `stopTimeout`. A factory that is running goes on.
 * - `dropped`: its home closed while it waited for a start of another resolver. A start with no
 *   work is also dropped when its last listener is removed.
 */
type Outcome = "started" | "failed" | "given up" | "dropped";

/**
 * After this many listeners have been removed from a start, new listeners no longer call
 * `#watchForHost`. Each such call leaves a promise callback that cannot be removed, so a stuck
 * start would grow forever. 1,000 callbacks take about 100 kB, and the problem that they watch for
 * shows much sooner.
 */
const MOST_DEPARTURES = 1000;

/**
 * Something that a caller must wait for: an async singleton that has no instance yet, or a node
 * that needs such a singleton. It waits for the starts of its dependencies, does its own work, if
 * it has any, and ends with an `Outcome`.
 *
 * It has listeners in place of a promise, because a listener can be removed. With a promise, a
 * stuck start would keep alive every scope that had ever waited for it.
 */
export class Start {
  readonly node: NamedNode;
  readonly home: Container;
  /** The starts of its dependencies. */
  readonly below: readonly Start[];
  readonly #work: (() => Promise<void>) | undefined;
  readonly #listeners = new Set<() => void>();
  /** How many listeners were removed before this start ended. */
  #departures = 0;
  /**
   * Listeners are called when this resolves. Direct calls would overflow the stack on a long chain.
   */
  readonly #ended: Promise<void>;
  #announce: (() => void) | undefined;
  /** The functions that remove the listeners which this start has added elsewhere. */
  #stops: (() => void)[] = [];
  #isWorking = false;
  #outcome: Outcome | undefined;
  #failure: { readonly error: unknown } | undefined;

  /** With nothing `below`, `work` is called before the constructor returns. */
  constructor(
    node: NamedNode,
    home: Container,
    below: readonly Start[],
    work?: () => Promise<void>,
  ) {
    this.node = node;
    this.home = home;
    this.below = below;
    this.#work = work;
    this.#ended = new Promise((resolve) => {
      this.#announce = resolve;
    });
    this.#ended.then(() => this.#tellListeners());
    if (below.length === 0) this.#run();
    else this.#awaitBelow();
  }

  /** Whether its factory is running. That can still be so after a shutdown has given up on it. */
  get isWorking(): boolean {
    return this.#isWorking;
  }

  get outcome(): Outcome | undefined {
    return this.#outcome;
  }

  /** What its factory threw, or the reason why it was given up on or dropped. */
  get failure(): { readonly error: unknown } | undefined {
    return this.#failure;
  }

  /**
   * Calls `listener` after this start ends, never synchronously. Returns the function that removes
   * it.
   */
  onEnd(listener: () => void): () => void {
    this.#listeners.add(listener);
    if (this.#outcome) Promise.resolve().then(() => this.#tellListeners());
    else if (this.#departures < MOST_DEPARTURES) this.#watchForHost();
    return () => {
      if (!this.#listeners.delete(listener)) return;
      this.#departures++;
      // A start with no work exists only for its listeners.
      if (!this.#work && this.#listeners.size === 0) this.#end("dropped");
    };
  }

  /** Ends this start now. If its factory has not been called, it never will be. */
  giveUp(error: unknown): void {
    this.#end("given up", { error });
  }

  /**
   * Detects a factory that the runtime has silently stopped. Cloudflare Workers does that when the
   * HTTP request that began the factory ends. The only sign is that a later HTTP request gets a
   * rejection when it waits for a promise of the earlier request. So each listener also waits for
   * `#ended`, which this class never rejects.
   */
  #watchForHost(): void {
    this.#ended.catch((error) => {
      this.#isWorking = false;
      this.#end("failed", { error: failure(this.node, error) });
      this.#tellListeners();
    });
  }

  #awaitBelow(): void {
    const pending = new Set(this.below);
    this.#stops = [...pending].map((start) =>
      start.onEnd(() => {
        pending.delete(start);
        if (start.outcome !== "started") this.#end("failed");
        else if (pending.size === 0) this.#run();
      })
    );
    const isForeign = (start: Start) => start.home !== this.home && !start.outcome;
    if (!this.below.some(isForeign)) return;
    this.#stops.push(this.home.onDisposal(() => {
      if (!this.below.some(isForeign)) return;
      this.#end("dropped", { error: refuse(this.node, OUT_OF_REACH) });
    }));
  }

  async #run(): Promise<void> {
    this.#isWorking = this.#work !== undefined;
    try {
      await this.#work?.();
      this.#end("started");
    } catch (error) {
      this.#end("failed", { error });
    } finally {
      this.#isWorking = false;
    }
  }

  #end(outcome: Outcome, failure?: { readonly error: unknown }): void {
    if (this.#outcome) return;
    this.#outcome = outcome;
    this.#failure = failure;
    for (const stop of this.#stops.splice(0)) stop();
    this.#announce?.();
  }

  #tellListeners(): void {
    for (const listener of this.#listeners) {
      this.#listeners.delete(listener);
      listener();
    }
  }
}
