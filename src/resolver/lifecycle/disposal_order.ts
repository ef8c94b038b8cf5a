// The order in which a resolver calls its disposers: from a consumer down to its dependencies, and
// from a high `atStart` order down to a low one.

import {
  components,
  depsOf,
  type Edges,
  isNamed,
  isSingleton,
  type Node,
  type SingletonNode,
} from "../../plan/node.ts";
import type { Plan } from "../../plan/plan.ts";
import { AT_START, ownToken } from "../../wiring/token.ts";
import { highestOrders, stepOrdersOf } from "./stages.ts";

/** Gives all the dependencies of a node, those behind providers and scopes too. */
export function edgesIn(plan: Plan): Edges {
  // An ancestor's singleton cannot depend on anything in this resolver, so the walk ends there.
  return (node) => isNamed(node) && node.plan.level < plan.level ? [] : depsOf(node);
}

/** Sorts the singletons that have a disposer. `built` has them in the order of their building. */
export function disposalOrder(built: SingletonNode[], plan: Plan): SingletonNode[] {
  if (built.length < 2) return built;
  const positions = new Map<Node, number>(built.map((node, position) => [node, position]));
  const positionOf = (node: Node) => positions.get(node) ?? -1;
  // The result is reversed at the end. In a cycle, the singleton that was built last then goes
  // first.
  const dependenciesFirst = (groups: Node[][]) =>
    groups
      .flatMap((group) => group.filter(isSingleton).sort((a, b) => positionOf(a) - positionOf(b)))
      .filter((node) => positions.has(node));
  const edgesOf = edgesIn(plan);
  const groups = components(built, edgesOf);
  const sorted = dependenciesFirst(groups);
  if (!mayHaveOwnSteps(plan)) return sorted.reverse();

  // The steps are in their order already, unless one was built early, as by a `get` before
  // `start()`.
  const stepOrders = stepOrdersOf(plan);
  const steps = sorted.filter((node) => stepOrders.has(node));
  if (isAscending(steps.map((node) => stepOrders.get(node) ?? 0))) return sorted.reverse();

  // Sort again, as if each step depended on the step with the next lower order. That adds no cycle,
  // because a step is ranked by the highest order among itself and its dependencies.
  const ownOrderOf = (node: Node) => positions.has(node) ? stepOrders.get(node) : undefined;
  const orders = highestOrders(groups, edgesOf, ownOrderOf);
  steps.sort((a, b) => (orders.get(a) ?? 0) - (orders.get(b) ?? 0) || 0);
  const stepBelow = new Map<Node, Node | undefined>(steps.map((step, i) => [step, steps[i - 1]]));
  const withStepBelow = (node: Node) => edgesOf(node).concat(stepBelow.get(node) ?? []);
  return dependenciesFirst(components(built, withStepBelow)).reverse();
}

/**
 * Whether `plan` lists a step, or a singleton that replaces an ancestor's binding, which may be a
 * step. Most children do neither, and so need not go through all the steps of the application.
 */
function mayHaveOwnSteps({ declared, parent }: Plan): boolean {
  return declared.some((node) =>
    node.binding.places.some(({ token, key }) =>
      ownToken(token) === AT_START ||
      isSingleton(node) && parent?.nodeAtPlace(token, key) !== undefined
    )
  );
}

function isAscending(numbers: readonly number[]): boolean {
  return numbers.every((number, i) => number >= (numbers[i - 1] ?? -Infinity));
}
