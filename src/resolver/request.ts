// Waits for async singletons on behalf of `getAsync`, `start` and async providers.

import { hasLifetime, type Node } from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";
import { reachable } from "../plan/walk.ts";
import type { Container } from "./container.ts";
import type { Getter } from "./getter.ts";
import { launchAll } from "./launch.ts";
import type { Phase } from "./phase.ts";
import { failure, refuse, UNREACHABLE } from "./resolve_error.ts";
import type { Start } from "./start.ts";

/** Starts what a node needs and gives its value, unless `container` has reached the phase `tooLate`. */
export async function getAfterStarts(
  getter: Getter,
  container: Container,
  tooLate: Phase,
): Promise<unknown> {
  const starts = container.phase() < tooLate ? launchAll([getter.node], container) : [];
  if (starts.length > 0) await waitFor(starts);
  if (container.phase() >= tooLate) throw refuse(getter.node, UNREACHABLE);
  return getter.get(container);
}

/** Starts every async singleton that `container` can reach, inherited and imported ones too. */
export async function startAll(container: Container): Promise<void> {
  await waitFor(launchAll(startableIn(container.plan), container));
}

const startableByPlan = /* @__PURE__ */ new WeakMap<Plan, Node[]>();

function startableIn(plan: Plan): Node[] {
  const startable = startableByPlan.get(plan) ?? [...reachable(plan.standing(plan.lineage()))]
    .filter((node) => hasLifetime(node, "asyncSingleton") || hasLifetime(node, "import"));
  startableByPlan.set(plan, startable);
  return startable;
}

/** Rejects with the first failure, but only after all of `starts` have settled. */
async function waitFor(starts: readonly Start[]): Promise<void> {
  await Promise.all(starts.map(({ settled }) => settled));
  const path: Start[] = [];
  for (let start = firstFailed(starts); start; start = firstFailed(start.below)) path.push(start);
  const failed = path.pop();
  if (failed) throw path.reduceRight((error, { node }) => failure(node, error), failed.error);
}

function firstFailed(starts: readonly Start[]): Start | undefined {
  return starts.find((start) => start.hasFailed);
}
