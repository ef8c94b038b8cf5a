import type { BindingData } from "../wiring/binding_data.ts";
import { bindingsOfScope, type DependencyData } from "../wiring/dependency.ts";
import { flatten } from "../wiring/module.ts";
import { type BindingNode, MAX_DEPTH } from "./node.ts";
import { meaningOf } from "./origin.ts";
import type { Plan } from "./plan.ts";
import { cyclesAndDepth } from "./problems/cycles.ts";
import { GraphError } from "./problems/graph_error.ts";
import { conflictsWithHints, missingBindings } from "./problems/missing.ts";
import { planWithScopes, withScopes } from "./scopes.ts";

/**
 * Makes a plan that is sound, from bindings in nested arrays. A scope has `inputs` before them.
 *
 * @throws {GraphError} With every problem, as the reason why `attempt` fails.
 */
export function createPlan(
  listed: unknown,
  parent: Plan | undefined,
  attempt: string,
  inputs?: readonly BindingData[],
): Plan {
  const bindings = flatten(listed, attempt);
  const plan = planWithScopes(inputs?.concat(bindings) ?? bindings, listed, parent);
  checkPlan(plan, attempt);
  return plan;
}

/** Checks a scope that is asked of `get`, and so was not checked with the binding of a consumer. */
export function checkScopeIn(dep: DependencyData, plan: Plan): void {
  const { end } = meaningOf(dep, plan);
  if (end?.kind !== "scope") return;
  const inside = plan.scopePlan(end, () => planWithScopes(bindingsOfScope(end), end.listed, plan));
  checkPlan(inside, "create scope");
}

/** The search for problems runs only if a plan's own quick walk has left a doubt. */
function checkPlan(outermost: Plan, attempt: string): void {
  const plans = outermost.hasScopes ? [...withScopes(outermost).keys()] : [outermost];
  if (plans.every((plan) => plan.conflicts.length === 0 && plan.depthBound <= MAX_DEPTH)) return;

  const problems = [
    ...missingBindings(plans.flatMap((plan) => plan.unreplacedNodes(plan.declared))),
    ...conflictsWithHints(plans),
    ...cyclesAndDepth(plans.flatMap(startsOfChains)),
  ];
  if (problems.length > 0) throw new GraphError(attempt, problems);
}

function startsOfChains(plan: Plan): BindingNode[] {
  const inherited = plan.depthBound > MAX_DEPTH ? plan.unreplacedNodes(plan.allDeclared()) : [];
  return plan.unreplacedNodes(plan.declared).concat(inherited);
}
