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
  /** The run's name, as in an `EffectError`. For a slice, its key. */
  readonly name: string;
  /**
   * The type of the action that triggered the run. The payload is left out, as it may hold secrets.
   */
  readonly action?: string;
  /**
   * What the run is doing.
   *
   * - `cancelled`: it was cancelled, and has not ended yet.
   * - `delayed`: it waits for a `delay`, or for a `take` with a timeout.
   * - `waiting`: it waits for an action, an event or its children, so it does not block `idle`.
   * - `busy`: it awaits something else, such as I/O.
   */
  readonly status: "cancelled" | "delayed" | "waiting" | "busy";
  /** Its forks, a policy's handlers or a slice's effects, the oldest first. */
  readonly children: readonly RunDescription[];
}

/**
 * Lists the live runs of a store or a slice as plain data, the oldest first. Use it to find out why
 * `idle` never settles, or why a process does not end. It changes nothing.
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
