// The calls of modules that are under way, one inside another.

import { reasonOf } from "../shared/reason.ts";
import { plain, show } from "./arguments.ts";
import type { BindingData } from "./binding_data.ts";
import { branchOf, type CallTree } from "./call_tree.ts";

/** A call's result, or else its position in `names` while it is under way. */
type Outcome = BindingData[] | number;

/** What is known during one outermost call. */
interface Nest {
  readonly outcomes: CallTree<Outcome>;
  /** The names of the modules whose calls are under way, the outermost first. */
  readonly names: string[];
}

/**
 * Modules are plain functions that call each other, so this cannot be handed from one to the next.
 */
let current: Nest | undefined;

function ringError(name: string, ring: readonly string[], options?: ErrorOptions): TypeError {
  const path = [...ring, name].map(plain).join(" -> ");
  return new TypeError(
    `Cannot call module ${show(name)}: it lists itself without end\n  ${path}`,
    options,
  );
}

function isStackOverflow(error: unknown): boolean {
  return /^(Maximum call stack|too much recursion)/.test(reasonOf(error));
}

/**
 * Gives the result of `call`, which `run` makes. Inside one outermost call, an equal call is made
 * only once: modules that include each other would otherwise take exponential time.
 */
export function callModule(name: string, call: unknown[], run: () => BindingData[]): BindingData[] {
  const outer = current;
  const nest: Nest = outer ?? { outcomes: {}, names: [] };
  const branch = branchOf(nest.outcomes, call);
  if (typeof branch.value === "number") throw ringError(name, nest.names.slice(branch.value));
  if (branch.value) return branch.value;

  const position = nest.names.length;
  nest.names.push(name);
  current = nest;
  branch.value = position;
  let result: BindingData[] | undefined;
  try {
    result = run();
    return result;
  } catch (error) {
    // A ring whose arguments are new each time is seen only when the stack runs out.
    const before = isStackOverflow(error) ? nest.names.slice(0, position).lastIndexOf(name) : -1;
    if (before < 0) throw error;
    throw ringError(name, nest.names.slice(before, position), { cause: error });
  } finally {
    branch.value = result;
    nest.names.length = position;
    current = outer;
  }
}
