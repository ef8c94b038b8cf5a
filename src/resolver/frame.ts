import type { Node } from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";

/** The resolver serves every request. */
export const OPEN = 0;
/** It waits for its children and its starts. Only providers work. */
export const CLOSING = 1;
/** Its disposers run. Providers work, but build no more singletons. */
export const DISPOSING = 2;
/** Nothing works. */
export const DISPOSED = 3;

/** What a singleton's slot holds in place of an instance. */
export const EMPTY = Symbol();
export const BUILDING = Symbol();
export const GONE = Symbol();

/** The state of one resolver. Whatever most scopes never need is made on first use. */
export interface Frame {
  readonly plan: Plan;
  readonly parent: Frame | undefined;
  /** Rises with each resolver made. */
  readonly id: number;
  /** Whether other frames have the same plan, so that its nodes may not hold instances. */
  readonly sharesPlan: boolean;
  readonly slots: unknown[];
  phase: number;
  /** The disposer of each singleton that has one, in the order in which they were built. */
  disposers: Map<Node, () => unknown> | undefined;
  /** The async singletons in flight. */
  starts: Map<Node, Promise<void>> | undefined;
  /** The children that have something left to dispose. */
  children: Set<Frame> | undefined;
  /** An index of `slots`, to tell whether an instance is already owned. */
  held: Set<unknown> | undefined;
  /** Whether disposal has begun neither here nor in an ancestor. */
  isOpen(): boolean;
  /** The value of `node` here. Engines reach a method faster than an imported function. */
  read(node: Node): unknown;
  dispose(): Promise<void>;
}

/** Where an imported binding comes from. */
export interface Import {
  readonly node: Node;
  readonly frame: Frame;
}

/** The furthest phase that `frame` or an ancestor has reached. */
export function phaseOf(frame: Frame): number {
  let phase = frame.phase;
  for (let up = frame.parent; up !== undefined; up = up.parent) {
    if (up.phase > phase) phase = up.phase;
  }
  return phase;
}

/** The frame that declares `node`: `frame` or an ancestor. */
export function homeOf(node: Node, frame: Frame): Frame {
  while (frame.plan !== node.plan) frame = frame.parent!;
  return frame;
}

export function hasWork({ disposers, starts, children }: Frame): boolean {
  return !!(disposers?.size || starts?.size || children?.size);
}

/** Makes each ancestor hold the frame below it just while that has something left to dispose. */
export function updateHold(frame: Frame): void {
  for (let parent; (parent = frame.parent); frame = parent) {
    if (hasWork(frame)) (parent.children ??= new Set()).add(frame);
    else parent.children?.delete(frame);
  }
}
