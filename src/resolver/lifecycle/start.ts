// Sets off the async singletons that some nodes need, and follows each until it has ended.
//
// `launchAll` walks down from those nodes, and makes a `Start` for each that cannot be built yet. An
// async singleton has one at a time, which its home, the container that keeps it, holds for all who
// ask. Any other node gets a new one for each request, which only waits. `get_async.ts` has the
// requests.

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

/** What one request has found for each node that it has visited, so that its cost is linear. */
type Visits = Map<Container, Map<Node, Start | undefined>>;

/** Starts what `nodes` need. Returns what there is to wait for, in their order. */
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
      // Chains joined by imports can be longer than the stack allows.
      return new Start(node, container, [], () => Promise.reject(failure(node, error)));
    }
  });
}

/** Throws if `node` needs a singleton whose factory is running: waiting for it would never end. */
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

/** Starts the async singletons that `node` is or needs. Gives nothing if there is none to wait for. */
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
      // Only a promise is awaited, because `await` asks for `then`, and a Proxy may mind that.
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
 * - `started`: all below it have started, and its work, if it has any, is done.
 * - `failed`: its work threw, or one below it did not start. In that case the `failure` is below.
 * - `given up`: it outlasted the `stopTimeout` of a disposal. Work that has begun goes on.
 * - `dropped`: its home is disposed while it waits for another home's start. Or it has no work, and
 *   nobody waits for it any more.
 */
type Outcome = "started" | "failed" | "given up" | "dropped";

/**
 * Each watch leaves a callback on the promise for good, so a stuck start must stop taking them. This
 * many cost some 100 kB, and a host that stops work has long shown it by then.
 */
const MOST_DEPARTURES = 1000;

/**
 * Something that a request must wait for: an async singleton in flight, or any node that needs one.
 * It waits for the starts below it, then does its own work, if it has any, and ends with an `Outcome`.
 *
 * It has listeners in place of a promise, because nobody can stop waiting for a promise. A start
 * that is stuck would hold every scope that had ever asked for it.
 */
export class Start {
  readonly node: NamedNode;
  readonly home: Container;
  readonly below: readonly Start[];
  readonly #work: (() => Promise<void>) | undefined;
  readonly #listeners = new Set<() => void>();
  /** How many listeners have left before its end. */
  #departures = 0;
  /** Listeners hear when this settles, so that the end of a long chain does not recurse. */
  readonly #ended: Promise<void>;
  #announce: (() => void) | undefined;
  /** The functions that end its own waiting. */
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

  /** Whether its own work has begun and not yet ended, even if it was given up on. */
  get isWorking(): boolean {
    return this.#isWorking;
  }

  get outcome(): Outcome | undefined {
    return this.#outcome;
  }

  /** What its own work threw, or why it was given up on or dropped. */
  get failure(): { readonly error: unknown } | undefined {
    return this.#failure;
  }

  /** Calls `listener` once it has ended, and never at once. Returns the function that leaves. */
  onEnd(listener: () => void): () => void {
    this.#listeners.add(listener);
    if (this.#outcome) Promise.resolve().then(() => this.#tellListeners());
    else if (this.#departures < MOST_DEPARTURES) this.#watchForHost();
    return () => {
      if (!this.#listeners.delete(listener)) return;
      this.#departures++;
      // One with no work is there only for those who wait for it.
      if (!this.#work && this.#listeners.size === 0) this.#end("dropped");
    };
  }

  /** Ends it now. Work that has not begun never will. */
  giveUp(error: unknown): void {
    this.#end("given up", { error });
  }

  /**
   * Cloudflare's runtime stops a request's work when the request ends. All that shows is that a
   * later request is refused when it waits for one of that request's promises. So each listener
   * waits for `#ended`, which nothing else rejects.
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
