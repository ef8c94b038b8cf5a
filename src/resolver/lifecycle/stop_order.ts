// The order in which the singletons of one resolver stop. Both drains and disposers go from a
// consumer down to its dependencies, and from a high `atStart` order down to a low one.

import {
  components,
  depsOf,
  isNamed,
  isSingleton,
  type Node,
  type SingletonNode,
} from "../../plan/node.ts";
import type { Plan } from "../../plan/plan.ts";
import { append, cached } from "../../plan/table.ts";
import { AT_START, ownToken } from "../../wiring/token.ts";
import { highestOrders, stepOrdersOf } from "./stages.ts";

/** Gives all the dependencies of a node, those behind providers and scopes too. */
function edgesIn(plan: Plan): (node: Node) => readonly Node[] {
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

  // Sort again, as if each step depended on the step below it. That adds no cycle, because a step
  // counts with the highest order among its dependencies.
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

/**
 * A point in the order of draining. No drain is called while a drain at an earlier point is
 * unfinished.
 *
 * Each singleton with a `drain` is a point. The other points only join those: with one point
 * between 1,000 servers and 1,000 workers, there are 2,000 links and not a million.
 */
export interface DrainPoint {
  readonly node?: SingletonNode;
  /** The points that come directly after this point. */
  readonly next: DrainPoint[];
}

const pointsByPlan = /* @__PURE__ */ new WeakMap<Plan, Map<Node, DrainPoint>>();

/** The point of a singleton that has a `drain`. */
export function drainPointOf(node: SingletonNode): DrainPoint {
  return cached(pointsByPlan, node.plan, () => linkDrainPoints(node.plan)).get(node)!;
}

function linkDrainPoints(plan: Plan): Map<Node, DrainPoint> {
  const points = new Map<Node, DrainPoint>();
  for (const node of plan.unreplacedNodes(plan.declared).filter(isSingleton)) {
    if (node.binding.drain) points.set(node, { node, next: [] });
  }
  const edgesOf = edgesIn(plan);
  const groups = components([...points.keys()], edgesOf);

  // Consumers before dependencies. The members of a cycle are side by side, between the same two
  // points.
  const entries = new Map<Node, DrainPoint>();
  for (const group of groups) {
    const exit = { next: group.flatMap(edgesOf).flatMap((dep) => entries.get(dep) ?? []) };
    const members = group.flatMap((node) => points.get(node) ?? []);
    for (const member of members) member.next.push(exit);
    const entry = members.length > 0 ? { next: members } : exit;
    for (const node of group) entries.set(node, entry);
  }

  // Higher orders before lower ones. A database with no `drain` and no order gives no order to its
  // consumers. If it counted as 0, every step of order -1 that uses it would drain with order 0.
  const stepOrders = stepOrdersOf(plan);
  const orders = highestOrders(groups, edgesOf, (node) => {
    if (!isSingleton(node) || node.plan !== plan) return;
    return stepOrders.get(node) ?? (points.has(node) ? 0 : undefined);
  });
  const byOrder = new Map<number, DrainPoint[]>();
  for (const [node, point] of points) append(byOrder, orders.get(node) ?? 0, point);
  let lower: DrainPoint = { next: [] };
  for (const [, members] of [...byOrder].sort(([a], [b]) => a - b)) {
    for (const member of members) member.next.push(lower);
    lower = { next: members };
  }
  return points;
}
