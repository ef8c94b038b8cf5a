// Makes a plan and checks it, so that a faulty graph throws before any factory runs.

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
 * Makes a checked plan from bindings in nested arrays. For a scope, `inputs` has a binding for each
 * input, and those come first in the plan.
 *
 * @throws {GraphError} With every problem. Its message begins "Cannot", and then `attempt`.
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

/**
 * Checks the scope in `resolver.get(scope(…))`. No binding asks for that scope, so it was not
 * checked when the resolver was created.
 */
export function checkScopeIn(dep: DependencyData, plan: Plan): void {
  const { end } = meaningOf(dep, plan);
  if (end?.kind !== "scope") return;
  const inside = plan.scopePlan(end, () => planWithScopes(bindingsOfScope(end), end.listed, plan));
  checkPlan(inside, "create scope");
}

/**
 * Throws if `outermost` or one of its scopes is faulty. Each plan has already measured itself,
 * which is quick. The slower search for problems runs only if a measure leaves a doubt.
 */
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

/**
 * The nodes from which to look for cycles and long chains. Inherited bindings count only where the
 * plan's measure leaves a doubt, since a child can lengthen a chain that starts in an ancestor.
 */
function startsOfChains(plan: Plan): BindingNode[] {
  const inherited = plan.depthBound > MAX_DEPTH ? plan.unreplacedNodes(plan.allDeclared()) : [];
  return plan.unreplacedNodes(plan.declared).concat(inherited);
}
