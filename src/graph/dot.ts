import type { Graph, GraphEdge } from "./describe.ts";
import { drawNodes, isCollection, toLines } from "./group.ts";

const STYLES: Record<GraphEdge["kind"], string> = {
  plain: "",
  optional: ' [style=dashed, label="optional"]',
  deferred: ' [style=dashed, label="deferred"]',
  contribution: " [style=bold]",
};

/** Graphviz reads entities and backslash codes even inside quotes. */
function quote(text: string): string {
  const lines = toLines(text).map((line) => line.replace(/["\\]/g, "\\$&").replace(/&/g, "&amp;"));
  return `"${lines.join("\\n")}"`;
}

/**
 * Draws a graph in Graphviz's DOT language, grouped by module. Names stay text.
 *
 * @example
 * ```ts
 * import { createResolver, token, value } from "@sheaf/sheaf";
 * import { describeGraph, toDot } from "@sheaf/sheaf/graph";
 *
 * const Port = token("Port").of<number>();
 * console.log(toDot(describeGraph(createResolver([value(Port, 80)]))));
 * ```
 */
export function toDot(graph: Graph): string {
  const nodes = drawNodes(
    graph,
    (node) => {
      const shape = isCollection(node) ? "box3d" : "box";
      return `n${node.id} [shape=${shape}, label=${quote(`${node.name}\n${node.lifetime}`)}];`;
    },
    (module, index) => [`subgraph cluster_${index} { label=${quote(module)};`, "}"],
  );
  const edges = graph.edges.map(({ from, to, kind }) => `n${from} -> n${to}${STYLES[kind]};`);
  return `${["digraph {", "rankdir=LR;", ...nodes, ...edges].join("\n  ")}\n}\n`;
}
