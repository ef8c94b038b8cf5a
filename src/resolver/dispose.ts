// The order of disposal, and its error.

import { showNode } from "../plan/names.ts";
import {
  depsOf,
  isNamed,
  isSingleton,
  type NamedNode,
  type Node,
  type SingletonNode,
} from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";
import { components } from "../plan/walk.ts";
import type { Container } from "./container.ts";
import { refuse } from "./resolve_error.ts";
import { finishesWithin } from "./time_limit.ts";

interface Fault {
  readonly error: unknown;
  /** The singleton, as the message names it. */
  readonly name: string;
  /** If it outlasted `stopTimeout`, how the message says so. */
  readonly delay?: string;
}

/** The faults behind each error of a disposal, for an ancestor to repeat. */
const faultsByError = /* @__PURE__ */ new WeakMap<object, Fault[]>();

/** Disposes the children of `container`, then its own singletons. It is called once. */
export async function runDisposal(container: Container): Promise<void> {
  const { stopTimeout } = container.plan;
  const faults: Fault[] = [];
  // A factory that called dispose returns first.
  await undefined;
  // A start that is still in flight may bring a child something new to dispose.
  while (container.heldChildren().length > 0 || container.startsInFlight().length > 0) {
    for (const child of container.heldChildren()) {
      await child.dispose().catch((error) => {
        for (const fault of faultsByError.get(error) ?? []) faults.push(fault);
      });
    }
    for (const fault of await awaitStarts(container)) faults.push(fault);
  }

  for (const node of consumersFirst(container.beginDisposers(), container.plan)) {
    try {
      const hasStopped = await finishesWithin(stopTimeout, container.runDisposer(node));
      if (!hasStopped) faults.push(tooSlow(node, "stop", stopTimeout));
    } catch (error) {
      faults.push({ error, name: showNode(node) });
    }
  }
  container.endDisposal();
  if (faults.length > 0) throw toError(faults);
}

/** Waits for the starts in flight, and gives up on those that outlast `stopTimeout`. */
async function awaitStarts(container: Container): Promise<Fault[]> {
  const { stopTimeout } = container.plan;
  const starts = container.startsInFlight();
  if (await finishesWithin(stopTimeout, Promise.allSettled(starts.map(({ done }) => done)))) {
    return [];
  }

  const left = container.startsInFlight();
  // A start that only waits for another is named if the other is not this resolver's to name.
  const working = left.filter((start) => start.isWorking);
  const named = working.length > 0 ? working : left;
  const reason = `did not start within ${stopTimeout} ms, and its resolver is disposed`;
  for (const start of left) start.giveUp(refuse(start.node, reason));
  return named.map(({ node }) => tooSlow(node, "start", stopTimeout));
}

function tooSlow(node: NamedNode, verb: "start" | "stop", ms: number): Fault {
  const name = showNode(node);
  const delay = `${name} did not ${verb} within ${ms} ms`;
  return { error: new Error(delay), name, delay };
}

/** Disposes the instance of a start that was given up on. No caller is left to take a failure. */
export async function disposeLate(
  node: SingletonNode,
  home: Container,
  instance: unknown,
): Promise<void> {
  try {
    const disposer = home.adopt(node, instance);
    await disposer?.();
  } catch (error) {
    console.error(toError([{ error, name: showNode(node) }]));
  }
}

/** Puts consumers before what they depend on, and within a cycle the latest `built` first. */
function consumersFirst(built: SingletonNode[], plan: Plan): SingletonNode[] {
  if (built.length < 2) return built;
  const positions = new Map<Node, number>(built.map((node, position) => [node, position]));
  const positionOf = (node: Node) => positions.get(node) ?? -1;
  // Nothing of an ancestor's leads back to this resolver.
  const edgesOf = (node: Node) => isNamed(node) && node.plan.level < plan.level ? [] : depsOf(node);
  return components(built, edgesOf)
    .flatMap((group) => group.filter(isSingleton).sort((a, b) => positionOf(a) - positionOf(b)))
    .filter((node) => positions.has(node))
    .reverse();
}

function toError(faults: Fault[]): AggregateError {
  const failed = faults.filter(({ delay }) => !delay).map(({ name }) => name);
  const parts = failed.length > 0 ? [`${failed.join(", ")} failed`] : [];
  const delays = faults.flatMap(({ delay }) => delay ?? []);
  const message = `Cannot dispose resolver: ${parts.concat(delays).join("; ")}`;
  const error = new AggregateError(faults.map((fault) => fault.error), message);
  faultsByError.set(error, faults);
  return error;
}
