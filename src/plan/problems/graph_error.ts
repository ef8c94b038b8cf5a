// The error of a graph that is not sound, and how messages write nodes and paths.

import { plain } from "../../wiring/arguments.ts";
import { mainPlace, showPlace } from "../../wiring/place.ts";
import type { TokenData } from "../../wiring/token.ts";
import { isNamed, type NamedNode, type Node } from "../node.ts";

/**
 * One fault in a graph.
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
  /** The names of the tokens that lead to the fault, consumer first. */
  readonly path: readonly string[];
  /** The fault in words, with the modules involved and a hint where one is true. */
  readonly message: string;
}

/**
 * Thrown when bindings do not make a sound graph, before any factory has run.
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
 * Whether a path shows `node`. A collection is left out before a contribution that has its name.
 */
export function isShownBefore(node: Node, next: Node | undefined): node is NamedNode {
  if (node.kind !== "collection") return isNamed(node);
  return !next || !isNamed(next) || tokenAt(next) !== node.token;
}

/** The nodes of a path that a message shows. */
export function shownIn(path: readonly Node[]): NamedNode[] {
  return path.filter((node, i) => isShownBefore(node, path[i + 1]));
}

/** A path with more steps fills a screen. */
const MOST_STEPS = 32;
/** About a line for what was asked for, and one for what broke. */
const STEPS_AT_EACH_END = 8;

/** Joins the steps of a path, and shortens a long one in the middle. */
export function showPath(steps: readonly string[]): string {
  const shown = [...steps];
  const hidden = steps.length - 2 * STEPS_AT_EACH_END;
  if (steps.length > MOST_STEPS) shown.splice(STEPS_AT_EACH_END, hidden, `(${hidden} more)`);
  return shown.join(" -> ");
}
