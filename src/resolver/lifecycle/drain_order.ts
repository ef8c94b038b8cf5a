// Decides whose turn it is to drain, among the singletons of one resolver.
//
// The order is a graph of points. Each singleton that has a `drain` is a point, and links lead from
// a point to the points that must wait for it: its dependencies, and the singletons of a lower
// order. A singleton with unfinished work blocks its own point, and so every point after it.

import { components, isSingleton, type Node, type SingletonNode } from "../../plan/node.ts";
import type { Plan } from "../../plan/plan.ts";
import { append, cached } from "../../plan/table.ts";
import { edgesIn } from "./disposal_order.ts";
import { highestOrders, stepOrdersOf } from "./stages.ts";

/**
 * A point with no `node` only joins other points. With such a point between 1,000 servers and 1,000
 * workers, there are 2,000 links and not a million.
 */
interface Point {
  readonly node?: SingletonNode;
  /** The points that come directly after this point. */
  readonly next: Point[];
}

/** The points that are blocked in one container. */
export class Blocks {
  /**
   * For each blocked point, the number of its blocks: one for each `add` of its singleton, and one
   * for each blocked point directly before it.
   */
  readonly #counts = new Map<Point, number>();

  isEmpty(): boolean {
    return this.#counts.size === 0;
  }

  /**
   * Whether `node` may drain. A singleton blocks its own point until it has drained, so a count of
   * 1 means that nothing else blocks it.
   */
  isTurnOf(node: SingletonNode): boolean {
    return this.#counts.get(pointOf(node)) === 1;
  }

  add(node: SingletonNode): void {
    const points = [pointOf(node)];
    for (const point of points) {
      const count = this.#counts.get(point) ?? 0;
      this.#counts.set(point, count + 1);
      // A point that was blocked already has blocked the points after it.
      if (count > 0) continue;
      for (const next of point.next) points.push(next);
    }
  }

  /**
   * Undoes one `add(node)`. Returns the singletons that have lost a block, whose turn it may be.
   */
  remove(node: SingletonNode): SingletonNode[] {
    const points = [pointOf(node)];
    for (const point of points) {
      const count = this.#counts.get(point) ?? 0;
      if (count > 1) {
        this.#counts.set(point, count - 1);
      } else {
        this.#counts.delete(point);
        for (const next of point.next) points.push(next);
      }
    }
    return points.flatMap((point) => point.node ?? []);
  }
}

const pointsByPlan = /* @__PURE__ */ new WeakMap<Plan, Map<Node, Point>>();

/** `node` must have a `drain`. */
function pointOf(node: SingletonNode): Point {
  return cached(pointsByPlan, node.plan, () => linkPoints(node.plan)).get(node)!;
}

function linkPoints(plan: Plan): Map<Node, Point> {
  const points = new Map<Node, Point>();
  for (const node of plan.unreplacedNodes(plan.declared).filter(isSingleton)) {
    if (node.binding.drain) points.set(node, { node, next: [] });
  }
  const edgesOf = edgesIn(plan);
  const groups = components([...points.keys()], edgesOf);

  // Consumers before dependencies. Each group is one node, or the nodes of a cycle, which drain
  // together. Links lead from its entrance to its singletons, from those to its exit, and from its
  // exit to the entrances of its dependencies.
  const entrances = new Map<Node, Point>();
  for (const group of groups) {
    const exit = { next: group.flatMap(edgesOf).flatMap((dep) => entrances.get(dep) ?? []) };
    const members = group.flatMap((node) => points.get(node) ?? []);
    for (const member of members) member.next.push(exit);
    const entrance = members.length > 0 ? { next: members } : exit;
    for (const node of group) entrances.set(node, entrance);
  }

  // Higher orders before lower ones. A database with no `drain` and no order gives no order to its
  // consumers. If it counted as 0, every step of order -1 that uses it would drain with order 0.
  const stepOrders = stepOrdersOf(plan);
  const orders = highestOrders(groups, edgesOf, (node) => {
    if (!isSingleton(node) || node.plan !== plan) return;
    return stepOrders.get(node) ?? (points.has(node) ? 0 : undefined);
  });
  const byOrder = new Map<number, Point[]>();
  for (const [node, point] of points) append(byOrder, orders.get(node) ?? 0, point);
  let lower: Point = { next: [] };
  for (const [, members] of [...byOrder].sort(([a], [b]) => a - b)) {
    for (const member of members) member.next.push(lower);
    lower = { next: members };
  }
  return points;
}
