import { append } from "../plan/lists.ts";
import { wrongArgument } from "../wiring/arguments.ts";
import type { Graph, GraphNode } from "./describe.ts";

/** Writes a line for each node, and lets `group` enclose those of each module. */
export function drawNodes(
  graph: Graph,
  line: (node: GraphNode) => string,
  group: (module: string, index: number) => [open: string, close: string],
): string[] {
  if (!Array.isArray(graph?.nodes) || !Array.isArray(graph.edges)) {
    throw wrongArgument("draw graph", "the argument", "a result of describeGraph", graph);
  }
  const modules = new Map<string | undefined, string[]>();
  for (const node of graph.nodes) append(modules, node.module, line(node));
  return [...modules].flatMap(([module, lines], index) => {
    if (module === undefined) return lines;
    const [open, close] = group(module, index);
    return [open, ...lines.map((text) => `  ${text}`), close];
  });
}

export function isCollection({ lifetime }: GraphNode): boolean {
  return lifetime === "set" || lifetime === "map";
}

/** Breaks a name into lines, with a visible stand-in for each character that no format can hold. */
export function toLines(text: string): string[] {
  return text.split(/\r\n?|\n/).map((line) => line.replace(/[\p{Cc}\p{Cs}\p{NChar}]/gu, "\ufffd"));
}
