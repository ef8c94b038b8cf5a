// Works out what `start()` starts, and in which order. It builds nothing: `get_async.ts` does that.
//
// A step is a binding with the target `atStart({ order })`, and a stage is all the steps of one
// order. A step is async if it is an `asyncSingleton`, or an alias, a wrapper or an import of one.
// Any other step is plain. The rules are in docs/services.md.

import {
  components,
  depsOf,
  eagerDepsOf,
  type Edges,
  hasLifetime,
  isBindingNode,
  isNamed,
  isWrapper,
  type Node,
  reachable,
} from "../../plan/node.ts";
import type { Plan } from "../../plan/plan.ts";
import { append, cached } from "../../plan/table.ts";
import { AT_START } from "../../wiring/token.ts";
import { importOf } from "../container_marks.ts";

export interface Stage {
  /**
   * The async singletons to start. Each batch starts together, when the batch before it has ended.
   */
  readonly batches: (readonly Node[])[];
  /**
   * The steps to get afterwards, in list order. An async step is here too, because starting it runs
   * only its factory, and getting it runs its decorators.
   */
  readonly steps: readonly Node[];
}

const stagesByPlan = /* @__PURE__ */ new WeakMap<Plan, Stage[]>();
const ordersByPlan = /* @__PURE__ */ new WeakMap<Plan, Map<Node, number>>();

/** The stages of a resolver, the lowest order first. They include its ancestors' steps. */
export function stagesOf(plan: Plan): readonly Stage[] {
  return cached(stagesByPlan, plan, () => planStages(plan));
}

/** The order of each step, and of the bindings behind it if the step is a decorator or an alias. */
export function stepOrdersOf(plan: Plan): ReadonlyMap<Node, number> {
  return cached(ordersByPlan, plan, () => {
    const orders = new Map<Node, number>();
    // The set is sorted, so a singleton behind several steps gets the lowest of their orders.
    for (const { node, place } of plan.collectionOf(AT_START).contributions) {
      for (let at: Node | undefined = node; at && !orders.has(at); at = nodeBehind(at)) {
        orders.set(at, place.order);
      }
    }
    return orders;
  });
}

/** The binding that a decorator wraps, or that an alias points at. */
function nodeBehind(node: Node): Node | undefined {
  if (!isWrapper(node) && !hasLifetime(node, "alias")) return;
  const [inner] = eagerDepsOf(node);
  return inner?.kind === "binding" ? inner : undefined;
}

function isAsyncStep(step: Node): boolean {
  for (let at: Node | undefined = step; at; at = nodeBehind(at) ?? importOf(at)?.node) {
    if (hasLifetime(at, "asyncSingleton")) return true;
  }
  return false;
}

/** The async singletons of `plan` and its ancestors, and the imports, which may lead to more. */
function startableIn(plan: Plan): Node[] {
  const declared = new Set(plan.allDeclared());
  return [...reachable(plan.unreplacedNodes([...declared]))].filter(isBindingNode)
    .filter((node) => hasLifetime(node, "asyncSingleton") || hasLifetime(node, "import"))
    // The walk also enters `scope(…)` dependencies. Their singletons are started in each open
    // scope.
    .filter((node) => declared.has(node));
}

function planStages(plan: Plan): Stage[] {
  const startable = startableIn(plan);
  // Stage 0 exists even with no step, for the async singletons that are not steps.
  const stepsByOrder = new Map<number, Node[]>([[0, []]]);
  for (const { node, place } of plan.collectionOf(AT_START).contributions) {
    append(stepsByOrder, place.order, node);
  }
  // Most programs give no order. This saves them three walks over the graph.
  if (stepsByOrder.size === 1) return [{ batches: [startable], steps: stepsByOrder.get(0) ?? [] }];

  const sorted = [...stepsByOrder].sort(([a], [b]) => a - b);
  const timetable = new Timetable(startable, stepOrdersOf(plan));
  /** The orders of the stages that have an async step and are still to come, the next one last. */
  const asyncOrders = sorted.filter(([, steps]) => steps.some(isAsyncStep))
    .map(([order]) => order).reverse();

  return sorted.map(([order, steps], index) => {
    const asyncSteps = steps.filter(isAsyncStep);
    const plainSteps = steps.filter((step) => !isAsyncStep(step));
    if (asyncSteps.length > 0) asyncOrders.pop();
    const due = timetable.dueAt(order, asyncSteps);
    const early = plainSteps.length > 0 ? timetable.neededBy(plainSteps, asyncOrders.at(-1)) : [];
    // What the plain steps need is a second batch, after the async steps. So with a migration and a
    // plain step, both of order -1, a cache still waits for the migration.
    const parts = asyncSteps.length > 0 ? [due, early] : [due.concat(early)];
    const batches = parts.map((nodes) => timetable.take(nodes)).filter(({ length }) => length > 0);
    // `start()` never builds a plain step synchronously, so a step may use whatever the caller sets
    // up on the next line. An empty batch makes `start()` wait once.
    return { batches: index === 0 && batches.length === 0 ? [[]] : batches, steps };
  });
}

/**
 * Finds the async singletons for each stage, when it is asked about the stages from first to last.
 * It visits no node again for a later stage, so thousands of stages cost no more than one.
 */
class Timetable {
  /** The position in the list of each async singleton that no stage has taken yet. */
  readonly #positions: Map<Node, number>;
  /**
   * The async singletons, by the order of the stage in which they start if nothing needs them
   * sooner.
   */
  readonly #byOrder = new Map<number, Node[]>();
  /**
   * Each async singleton, with the highest order among the steps that it is or depends on. The list
   * is in descending order, so that `neededBy` can take from its end.
   */
  readonly #byHighestOrder: [node: Node, order: number][];
  readonly #walkEagerDeps = createWalk(eagerDepsOf);
  readonly #walkBehindAsyncProviders = createWalk(eagerDepsOf);
  readonly #walkAllDeps = createWalk((node) => {
    if (node.kind !== "deferred" || node.form !== "asyncProvider") return depsOf(node);
    // An `asyncProvider(X)` starts `X` and its direct and indirect dependencies by itself, so skip
    // those. But `X` may have a `lazy(Y)`, which cannot start `Y`. So go on from the nodes that are
    // not bindings or collections: the providers and the scopes.
    return this.#walkBehindAsyncProviders([node.target]).filter((each) => !isNamed(each));
  });

  constructor(startable: readonly Node[], stepOrders: ReadonlyMap<Node, number>) {
    this.#positions = new Map(startable.map((node, position) => [node, position]));
    const highest = highestOrders(
      components(startable, eagerDepsOf),
      eagerDepsOf,
      (node) => stepOrders.get(node),
    );
    this.#byHighestOrder = startable.map((node) => [node, highest.get(node) ?? -Infinity]);
    for (const [node, order] of this.#byHighestOrder) {
      append(this.#byOrder, Math.max(0, order), node);
    }
    // The difference of two infinite orders is NaN.
    this.#byHighestOrder.sort(([, a], [, b]) => b - a || 0);
  }

  /** A stage's async steps, their dependencies, and the other async singletons of that order. */
  dueAt(order: number, asyncSteps: readonly Node[]): Node[] {
    return this.#walkEagerDeps(asyncSteps).concat(this.#byOrder.get(order) ?? []);
  }

  /**
   * What must have started before `plainSteps` are built. A plain step may call `app.get(Cache)`
   * without listing `Cache`. So this also includes every async singleton, except those that are, or
   * depend on, a step of order `nextAsyncOrder` or higher.
   */
  neededBy(plainSteps: readonly Node[], nextAsyncOrder: number | undefined): Node[] {
    const needed = this.#walkAllDeps(plainSteps);
    for (let last; (last = this.#byHighestOrder.at(-1)); this.#byHighestOrder.pop()) {
      const [node, order] = last;
      if (nextAsyncOrder !== undefined && order >= nextAsyncOrder) break;
      needed.push(node);
    }
    return needed;
  }

  /** The async singletons among `nodes` that no earlier batch has, in list order. */
  take(nodes: readonly Node[]): Node[] {
    const positionOf = (node: Node) => this.#positions.get(node) ?? 0;
    const batch = [...new Set(nodes)].filter((node) => this.#positions.has(node))
      .sort((a, b) => positionOf(a) - positionOf(b));
    for (const node of batch) this.#positions.delete(node);
    return batch;
  }
}

/** Makes a function that gives the nodes which its roots reach, and which no earlier call gave. */
function createWalk(edgesOf: Edges): (roots: readonly Node[]) => Node[] {
  const seen = new Set<Node>();
  const isNew = (node: Node) => !seen.has(node);
  return (roots) => {
    const found = [...reachable(roots.filter(isNew), (node) => edgesOf(node).filter(isNew))];
    for (const node of found) seen.add(node);
    return found;
  };
}

/**
 * For each node, the highest order that it or any of its dependencies has, or else `-Infinity`.
 * `groups` is a result of `components`, so dependencies come first and a cycle is one group.
 */
export function highestOrders(
  groups: readonly (readonly Node[])[],
  edgesOf: Edges,
  ownOrderOf: (node: Node) => number | undefined,
): Map<Node, number> {
  const orders = new Map<Node, number>();
  for (const group of groups) {
    let highest = -Infinity;
    for (const node of group) {
      highest = Math.max(highest, ownOrderOf(node) ?? -Infinity);
      for (const dep of edgesOf(node)) highest = Math.max(highest, orders.get(dep) ?? -Infinity);
    }
    for (const node of group) orders.set(node, highest);
  }
  return orders;
}
