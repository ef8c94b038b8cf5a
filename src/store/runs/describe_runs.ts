import { invalid } from "../support/arguments.ts";
import { reveal } from "../support/internals.ts";
import { occupations } from "./idle.ts";
import { ROOT, type Run } from "./run.ts";

/**
 * A live run, a policy or a slice, as {@linkcode describeRuns} gives it.
 *
 * @category Effects
 */
export interface RunDescription {
  /** What an `EffectError` would call it. For a slice, its key. */
  readonly name: string;
  /** The type of the action that triggered it, if one did. A payload may hold secrets. */
  readonly action?: string;
  /**
   * `cancelled` if it has not ended since, `delayed` while it waits for time, `waiting` where `idle`
   * counts it as waiting, and otherwise `busy`.
   */
  readonly status: "cancelled" | "delayed" | "waiting" | "busy";
  /** Its forks, a policy's handlers or a slice's effects, the oldest first. */
  readonly children: readonly RunDescription[];
}

/**
 * Tells what a store or a slice is doing, for an `idle` that never settles or a process that does
 * not end. It gives the live runs as plain data, the oldest first, and changes nothing.
 *
 * @category Effects
 * @example
 * ```ts
 * import { createStore, describeRuns, serial } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * await using store = createStore({
 *   state: null,
 *   reducer: (state) => state,
 *   effects: [serial("picked", (_, { delay }) => delay(1000), { name: "upload" })],
 * });
 * store.dispatch({ type: "picked" });
 * assertEquals(describeRuns(store), [{
 *   name: "upload",
 *   status: "waiting",
 *   children: [{ name: "upload", action: "picked", status: "delayed", children: [] }],
 * }]);
 * ```
 */
export function describeRuns(store: { readonly idle: () => Promise<void> }): RunDescription[] {
  const root = reveal(store?.idle, ROOT);
  if (!root) {
    const expected = "a store or a slice of this version of Sheaf, and no view";
    throw invalid("describe runs", "the store", store, expected);
  }
  const outermost: RunDescription[] = [];
  const childrenOf = new Map<Run | undefined, RunDescription[]>([[root, outermost]]);
  for (const [run, occupation] of occupations(root)) {
    if (run === root) continue;
    const children: RunDescription[] = [];
    childrenOf.set(run, children);
    childrenOf.get(run.parent)?.push({
      name: run.name,
      ...run.action && { action: run.action.type },
      status: run.isCancelled ? "cancelled" : occupation,
      children,
    });
  }
  return outermost;
}
