import type { BindingData } from "../wiring/binding_data.ts";
import { cyclesAndDepth } from "./cycles.ts";
import { GraphError } from "./graph_error.ts";
import { MAX_DEPTH } from "./heights.ts";
import { missingBindings } from "./missing.ts";
import { Plan } from "./plan.ts";

/**
 * Makes a plan that is sound. The search for problems runs only if the plan's own quick walk has
 * left a doubt.
 *
 * @throws {GraphError} With every problem, as the reason why `attempt` fails.
 */
export function createPlan(
  bindings: readonly BindingData[],
  parent: Plan | undefined,
  attempt: string,
): Plan {
  const plan = new Plan(bindings, parent);
  if (plan.conflicts.length === 0 && plan.depth <= MAX_DEPTH) return plan;

  const own = plan.standing(plan.declared);
  const inherited = plan.depth > MAX_DEPTH ? plan.standing(plan.lineage()) : [];
  const problems = [
    ...missingBindings(own, plan.lineage()),
    ...plan.conflicts,
    ...cyclesAndDepth(own.concat(inherited)),
  ];
  if (problems.length > 0) throw new GraphError(attempt, problems);
  return plan;
}
