/** One fault in a graph. */
export interface Problem {
  /** What is wrong. */
  readonly kind:
    | "missing"
    | "duplicate"
    | "duplicate-key"
    | "cycle"
    | "unused-override"
    | "too-deep";
  /** The names of the tokens that lead to the fault, consumer first. */
  readonly path: readonly string[];
  /** The fault in words, with the modules involved and a hint where one is true. */
  readonly message: string;
}

/**
 * Thrown when bindings do not make a sound graph, before any factory has run.
 *
 * @example
 * ```ts
 * import { createResolver, GraphError, token, value } from "@sheaf/sheaf";
 * import { assertEquals, assertThrows } from "@std/assert";
 *
 * const Port = token("Port").of<number>();
 * const error = assertThrows(() => createResolver([value(Port, 1), value(Port, 2)]), GraphError);
 * assertEquals(error.problems.map(({ kind }) => kind), ["duplicate"]);
 * ```
 */
export class GraphError extends Error {
  /** Always `"GraphError"`. */
  override readonly name = "GraphError";
  /** Every fault, each listed once. */
  readonly problems: readonly Problem[];

  /** Makes the error for an `attempt`, such as "create resolver", that `problems` prevent. */
  constructor(attempt: string, problems: readonly Problem[]) {
    const count = `${problems.length} problem${problems.length === 1 ? "" : "s"}`;
    super([`Cannot ${attempt}: ${count}`, ...problems.map(({ message }) => message)].join("\n\n"));
    this.problems = problems;
  }
}

/** Makes a problem from a headline and the lines under it. Falsy lines are left out. */
export function problem(
  kind: Problem["kind"],
  path: readonly string[],
  ...lines: (string | false | undefined)[]
): Problem {
  return { kind, path, message: lines.filter(Boolean).join("\n  ") };
}
