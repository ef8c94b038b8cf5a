import type { Node } from "../plan/node.ts";
import type { Plan } from "../plan/plan.ts";
import { type Frame, type Import, updateHold } from "./frame.ts";

/** Where the engine lacks the symbols, compilers that lower `using` look for these. */
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ??
  Symbol.for("Symbol.asyncDispose");
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");

const outsiders = new WeakMap<Plan, { values: Set<unknown>; imports: Set<Frame> }>();

/** The values that a plan binds, and the resolvers that it imports from. */
function outsidersOf(plan: Plan): { values: Set<unknown>; imports: Set<Frame> } {
  let found = outsiders.get(plan);
  if (!found) {
    outsiders.set(plan, found = { values: new Set(), imports: new Set() });
    for (const { kind, recipe } of plan.declared) {
      if (kind === "value") found.values.add(recipe!.source);
      if (kind === "import") found.imports.add((recipe!.source as Import).frame);
    }
  }
  return found;
}

/** Whether `frame`, an ancestor or an imported resolver has `instance` already, or is it. */
function isTaken(instance: unknown, frame: Frame): boolean {
  // A primitive has no identity: two equal handles are still two results.
  if (Object(instance) !== instance) return false;
  const frames = new Set([frame]);
  for (const each of frames) {
    const { values, imports } = outsidersOf(each.plan);
    each.held ??= new Set(each.slots);
    if (each === instance || each.held.has(instance) || values.has(instance)) return true;
    if (each.parent) frames.add(each.parent);
    for (const other of imports) frames.add(other);
  }
  return false;
}

/** Stores a singleton's new instance in the frame that declares it, with its disposer if any. */
export function keep(node: Node, frame: Frame, instance: unknown): void {
  const option = node.recipe!.dispose;
  const disposable = instance as Partial<AsyncDisposable & Disposable> | undefined;
  const dispose = option ?? disposable?.[ASYNC_DISPOSE] ?? disposable?.[DISPOSE];
  if (typeof dispose === "function" && !isTaken(instance, frame)) {
    const run = () => option ? option(instance) : Reflect.apply(dispose, instance, []);
    (frame.disposers ??= new Map()).set(node, run);
    updateHold(frame);
  }
  frame.slots[node.slot] = instance;
  frame.held?.add(instance);
  if (!frame.sharesPlan) node.value = instance;
}
