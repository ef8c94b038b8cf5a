// Starts async singletons, so that building can go ahead without waiting.

import { eagerDeps, isSingleton, type Node } from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";
import { reachable } from "../plan/walk.ts";
import { ASKS_FOR_ITSELF, building, readSingleton, UNREACHABLE } from "./build.ts";
import {
  BUILDING,
  DISPOSING,
  EMPTY,
  type Frame,
  homeOf,
  type Import,
  phaseOf,
  updateHold,
} from "./frame.ts";
import { keep } from "./ownership.ts";
import { failure, refuse } from "./resolve_error.ts";

/** Settles when something is ready to build, or is absent if it is ready now. */
type Wait = Promise<void> | undefined;

/** What one request has already visited, so that its cost is linear. */
type Visits = Map<Frame, Map<Node, Wait>>;

/** Rejects with the first failure, but only after all have settled. */
async function all(waits: readonly Wait[]): Promise<void> {
  for (const result of await Promise.allSettled(waits)) {
    if (result.status === "rejected") throw result.reason;
  }
}

/** Throws if `node` needs a singleton whose factory is running: waiting for it would never end. */
function assertNotBuilding(node: Node, frame: Frame, seen: Set<Node>): void {
  if (seen.has(node)) return;
  seen.add(node);
  const kept = isSingleton(node) ? homeOf(node, frame).slots[node.slot] : EMPTY;
  if (kept === BUILDING) throw refuse(node, ASKS_FOR_ITSELF);
  if (kept !== EMPTY) return;
  try {
    for (const dep of eagerDeps(node)) assertNotBuilding(dep, frame, seen);
  } catch (error) {
    throw failure(node, error);
  }
}

async function finish(node: Node, home: Frame, deps: Wait): Promise<void> {
  if (deps) await deps;
  const result = readSingleton(node, home, true);
  try {
    keep(node, home, await result);
  } catch (error) {
    throw failure(node, error);
  }
}

function launch(node: Node, home: Frame, deps: Wait): Promise<void> {
  const start = finish(node, home, deps).finally(() => {
    home.starts!.delete(node);
    updateHold(home);
  });
  (home.starts ??= new Map()).set(node, start);
  updateHold(home);
  return start;
}

/** Starts the async singletons that `node` is or needs. */
function prepare(node: Node, frame: Frame, visits: Visits): Wait {
  if (node.kind === "import") {
    const source = node.recipe!.source as Import;
    if (phaseOf(source.frame) >= DISPOSING) return;
    return prepare(source.node, source.frame, visits);
  }
  const home = homeOf(node, frame);
  if (isSingleton(node) && home.slots[node.slot] !== EMPTY) return;
  const visited = visits.get(home) ?? new Map<Node, Wait>();
  if (visited.has(node)) return visited.get(node);
  visits.set(home, visited);

  let wait = home.starts?.get(node);
  if (!wait) {
    const waits: Wait[] = [];
    for (const dep of eagerDeps(node)) waits.push(prepare(dep, home, visits));
    if (waits.some(Boolean)) {
      wait = all(waits).catch((error) => Promise.reject(failure(node, error)));
    }
    if (node.kind === "asyncSingleton") wait = launch(node, home, wait);
  }
  visited.set(node, wait);
  return wait;
}

function prepareAll(nodes: readonly Node[], frame: Frame): Wait {
  const seen = new Set<Node>();
  if (building) { for (const node of nodes) assertNotBuilding(node, frame, seen); }
  const visits: Visits = new Map();
  const waits = nodes.map((node) => {
    try {
      return prepare(node, frame, visits);
    } catch (error) {
      // Chains joined by imports can be longer than the stack allows.
      return Promise.reject(failure(node, error));
    }
  });
  return waits.some(Boolean) ? all(waits) : undefined;
}

/** Starts what `node` needs and gives its value, unless `frame` has reached the phase `limit`. */
export async function readAsync(node: Node, frame: Frame, limit: number): Promise<unknown> {
  const wait = phaseOf(frame) < limit && prepareAll([node], frame);
  if (wait) await wait;
  if (phaseOf(frame) >= limit) throw refuse(node, UNREACHABLE);
  return frame.read(node);
}

const startable = new WeakMap<Plan, Node[]>();

/** Starts every async singleton that `frame` can reach, inherited and imported ones too. */
export function startAll(frame: Frame): Wait {
  const { plan } = frame;
  if (!startable.has(plan)) {
    const nodes = [...reachable(plan.bindings())];
    startable.set(plan, nodes.filter(({ kind }) => kind === "asyncSingleton" || kind === "import"));
  }
  return prepareAll(startable.get(plan)!, frame);
}
