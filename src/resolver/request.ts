// Waits for async singletons on behalf of `getAsync`, `start` and async providers.

import { hasLifetime, isBindingNode, type Node } from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";
import { reachable } from "../plan/walk.ts";
import { AT_START } from "../wiring/token.ts";
import type { Container } from "./container.ts";
import type { Getter } from "./getter.ts";
import { launchAll } from "./launch.ts";
import type { Phase } from "./phase.ts";
import { failure, OUT_OF_REACH, refuse, withOthers } from "./resolve_error.ts";
import type { Start } from "./start.ts";
import { finishesWithin } from "./time_limit.ts";

/**
 * Starts what a node needs and gives its value, unless `container` has reached the phase `tooLate`.
 */
export async function getAfterStarts(
  getter: Getter,
  container: Container,
  tooLate: Phase,
): Promise<unknown> {
  const starts = container.phase() < tooLate ? launchAll([getter.node], container) : [];
  if (starts.length > 0) await waitFor(starts, container.plan.stopTimeout);
  if (container.phase() >= tooLate) throw refuse(getter.node, OUT_OF_REACH);
  return getter.get(container);
}

/**
 * Starts every async singleton that `container` can reach, inherited and imported ones too. Then
 * builds what is bound `atStart`.
 */
export async function startAll(container: Container): Promise<void> {
  const { plan } = container;
  await waitFor(launchAll(startableIn(plan), container), plan.stopTimeout);
  if (container.isOpen()) container.getters.of(plan.collectionOf(AT_START)).get(container);
}

const startableByPlan = /* @__PURE__ */ new WeakMap<Plan, Node[]>();

function startableIn(plan: Plan): Node[] {
  const known = startableByPlan.get(plan);
  if (known) return known;
  const declared = new Set(plan.allDeclared());
  const startable = [...reachable(plan.unreplacedNodes([...declared]))].filter(isBindingNode)
    .filter((node) => hasLifetime(node, "asyncSingleton") || hasLifetime(node, "import"))
    // What a scope declares is started in each scope that is opened.
    .filter((node) => declared.has(node));
  startableByPlan.set(plan, startable);
  return startable;
}

/** Once a start has failed, this waits `limit` milliseconds for the rest, and then rejects. */
async function waitFor(starts: readonly Start[], limit: number): Promise<void> {
  const reached = new Set(starts);
  for (const start of reached) for (const below of start.below) reached.add(below);
  const all = [...reached];
  try {
    await Promise.all(all.map(({ done }) => done));
  } catch {
    // Disposal has already waited for as long as it may, if it has given up on one.
    if (!all.some((start) => start.wasGivenUp)) {
      await finishesWithin(limit, Promise.allSettled(all.map(({ done }) => done)));
    }
    const errors = all.flatMap(({ failure, wasGivenUp }) =>
      failure && !wasGivenUp ? [failure.error] : []
    );
    const stuck = all.filter((start) => start.isWorking).map(({ node }) => node);
    throw withOthers(firstFailure(starts, new Set())?.error, errors, stuck);
  }
}

/** The first failure in list order, with the path that leads to it. */
function firstFailure(starts: readonly Start[], seen: Set<Start>): Start["failure"] {
  for (const start of starts) {
    if (seen.has(start)) continue;
    seen.add(start);
    const below = firstFailure(start.below, seen);
    if (below) return { error: failure(start.node, below.error) };
    if (start.failure) return start.failure;
  }
}
