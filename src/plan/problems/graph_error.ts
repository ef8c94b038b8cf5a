// The error for a faulty graph, and how messages show nodes and paths.

import { plain } from "../../wiring/arguments.ts";
import { mainPlace, showPlace } from "../../wiring/place.ts";
import type { TokenData } from "../../wiring/token.ts";
import { isNamed, type NamedNode, type Node } from "../node.ts";

/**
 * One thing that is wrong with a graph, such as a missing binding.
 *
 * @category Errors
 */
export interface Problem {
  /** What is wrong. */
  readonly kind:
    | "missing"
    | "duplicate"
    | "duplicate-key"
    | "cycle"
    | "unused-override"
    | "too-deep";
  /** The names of the tokens that lead to the problem, the outermost consumer first. */
  readonly path: readonly string[];
  /** The problem in words, with the modules involved and any hints on how to fix it. */
  readonly message: string;
}

/**
 * Thrown when bindings are missing, duplicated, circular or otherwise invalid, before any factory
 * has run. One error lists all the problems.
 *
 * @category Errors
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
  /** Every problem, each listed once. */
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

/** The token that a binding or collection is known by. */
export function tokenAt(node: NamedNode): TokenData {
  return node.kind === "binding" ? mainPlace(node.binding.places).token : node.token;
}

export function nameOf(node: NamedNode): string {
  return tokenAt(node).name;
}

/** A node's name, then its module in brackets. */
export function showNode(node: NamedNode): string {
  if (node.kind === "collection") return plain(nameOf(node));
  const { places, module } = node.binding;
  return showPlace(mainPlace(places)) + (module === undefined ? "" : ` (${plain(module)})`);
}

export function showNodes(nodes: readonly NamedNode[]): string {
  return nodes.map(showNode).join(", ");
}

/**
 * Whether a path shows `node`. A set or a map is left out if the next node is a contribution that
 * is named after it, so that a path does not read `Plugins -> Plugins`.
 */
export function isShownBefore(node: Node, next: Node | undefined): node is NamedNode {
  if (node.kind !== "collection") return isNamed(node);
  return !next || !isNamed(next) || tokenAt(next) !== node.token;
}

/** The nodes of a path that a message shows. */
export function shownIn(path: readonly Node[]): NamedNode[] {
  return path.filter((node, i) => isShownBefore(node, path[i + 1]));
}

/** A path with more steps than this would fill a screen, and is shortened. */
const MOST_STEPS = 32;
/** A shortened path keeps about one line for what was asked for, and one for what failed. */
const STEPS_AT_EACH_END = 8;

/** Joins the steps of a path, and shortens a long one in the middle. */
export function showPath(steps: readonly string[]): string {
  const shown = [...steps];
  const hidden = steps.length - 2 * STEPS_AT_EACH_END;
  if (steps.length > MOST_STEPS) shown.splice(STEPS_AT_EACH_END, hidden, `(${hidden} more)`);
  return shown.join(" -> ");
}
