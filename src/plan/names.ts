// How messages write nodes and paths.

import { plain } from "../wiring/arguments.ts";
import { mainPlace, showPlace } from "../wiring/place_data.ts";
import type { TokenData } from "../wiring/token.ts";
import { isNamed, type NamedNode, type Node } from "./node.ts";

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

/** Joins the steps of a path, and shortens a long one in the middle. */
export function showPath(steps: readonly string[]): string {
  const shown = steps.length > 32
    ? [...steps.slice(0, 8), `(${steps.length - 16} more)`, ...steps.slice(-8)]
    : steps;
  return shown.join(" -> ");
}
