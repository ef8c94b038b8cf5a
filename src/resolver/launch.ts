// Sets off the async singletons that some nodes need.

import {
  eagerDepsOf,
  hasLifetime,
  isNamed,
  isSingleton,
  type Node,
  type SingletonNode,
} from "../plan/node.ts";
import type { Container } from "./container.ts";
import { disposeLate } from "./dispose.ts";
import { importOf } from "./import.ts";
import { methodOf } from "./method.ts";
import { DISPOSING } from "./phase.ts";
import { ASKS_FOR_ITSELF, failure, refuse } from "./resolve_error.ts";
import { BUILDING, EMPTY } from "./slot.ts";
import { Start } from "./start.ts";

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

/** Starts the async singletons that `node` is or needs. Gives nothing if it can be built now. */
function launch(node: Node, container: Container, visits: Visits): Start | undefined {
  if (!isNamed(node)) return;
  const imported = importOf(node);
  if (imported) {
    if (imported.container.phase() >= DISPOSING) return;
    return launch(imported.node, imported.container, visits);
  }
  const home = container.homeOf(node.plan);
  if (isSingleton(node) && home.slotOf(node) !== EMPTY) return;
  const visited = visits.get(home) ?? new Map<Node, Start | undefined>();
  if (visited.has(node)) return visited.get(node);
  visits.set(home, visited);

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
  const start: Start = new Start(node, home, below, async () => {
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
  start.onEnd(() => home.removeStart(node));
  return start;
}
