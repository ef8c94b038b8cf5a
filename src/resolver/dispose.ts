// The order of disposal, and its error.

import { showNode } from "../plan/names.ts";
import { depsOf, isNamed, isSingleton, type Node, type SingletonNode } from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";
import { components } from "../plan/walk.ts";
import type { Container } from "./container.ts";

interface Fault {
  readonly error: unknown;
  /** The singleton, as the message names it. */
  readonly name: string;
}

/** The faults behind each error of a disposal, for an ancestor to repeat. */
const faultsByError = /* @__PURE__ */ new WeakMap<object, Fault[]>();

/** Disposes the children of `container`, then its own singletons. It is called once. */
export async function runDisposal(container: Container): Promise<void> {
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
    await Promise.all(container.startsInFlight().map(({ settled }) => settled));
  }

  for (const node of consumersFirst(container.beginDisposers(), container.plan)) {
    try {
      await container.runDisposer(node);
    } catch (error) {
      faults.push({ error, name: showNode(node) });
    }
  }
  container.endDisposal();
  if (faults.length > 0) throw toError(faults);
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
  const message = `Cannot dispose resolver: ${faults.map(({ name }) => name).join(", ")} failed`;
  const error = new AggregateError(faults.map((fault) => fault.error), message);
  faultsByError.set(error, faults);
  return error;
}
