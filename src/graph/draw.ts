// Draws a graph as Mermaid or DOT. Names are escaped, so that neither format reads one as markup.

import { append } from "../plan/table.ts";
import { wrongArgument } from "../wiring/arguments.ts";
import type { Graph, GraphEdge, GraphNode } from "./describe.ts";

const ARROWS: Record<GraphEdge["kind"], string> = {
  plain: "-->",
  optional: "-. optional .->",
  deferred: "-. deferred .->",
  contribution: "==>",
};

/**
 * The characters to write as numeric codes. Mermaid reads HTML, Markdown and directives even inside
 * quotes, so that is all punctuation. It is also a space after "direction", because Mermaid takes
 * any line that contains "direction LR" for that statement.
 */
const UNSAFE = /[^\p{L}\p{N} ]|(?<=direction) /giu;

/**
 * Mermaid reads some markup even after it has decoded the numeric codes: the ":fa-" of an icon
 * ("fa:fa-user"), "$$" for maths, "\n" for a line break, and "ﬂ°" and "¶ß", its own stand-ins for
 * "&" and ";". This matches a position inside each, where an invisible character breaks the markup.
 */
const INSIDE_MARKUP = /(?<=:)(?=fa-)|(?<=\$)(?=\$)|(?<=\\)(?=n)|(?<=ﬂ)(?=°)|(?<=¶)(?=ß)/g;
const WORD_JOINER = "\u2060";

function quoteForMermaid(text: string): string {
  const lines = toLines(text)
    .map((line) => line.replace(INSIDE_MARKUP, WORD_JOINER))
    .map((line) => line.replace(UNSAFE, (sign) => `#${sign.codePointAt(0)};`));
  return `"${lines.join("<br>") || " "}"`;
}

/**
 * Draws a graph as a Mermaid flowchart, grouped by module. Names are escaped.
 *
 * @category Graph
 * @example
 * ```ts
 * import { createResolver, token, value } from "@sheaf/sheaf";
 * import { describeGraph, toMermaid } from "@sheaf/sheaf/graph";
 *
 * const Port = token("Port").of<number>();
 * console.log(toMermaid(describeGraph(createResolver([value(Port, 80)]))));
 * ```
 */
export function toMermaid(graph: Graph): string {
  const nodes = drawNodes(
    graph,
    (node) => {
      const label = quoteForMermaid(`${node.name}\n${node.lifetime}`);
      return isCollection(node) ? `n${node.id}[[${label}]]` : `n${node.id}[${label}]`;
    },
    (module, index) => [`subgraph m${index} [${quoteForMermaid(module)}]`, "end"],
  );
  const edges = graph.edges.map(({ from, to, kind }) => `n${from} ${ARROWS[kind]} n${to}`);
  return `${["flowchart LR", ...nodes, ...edges].join("\n  ")}\n`;
}

const STYLES: Record<GraphEdge["kind"], string> = {
  plain: "",
  optional: ' [style=dashed, label="optional"]',
  deferred: ' [style=dashed, label="deferred"]',
  contribution: " [style=bold]",
};

/** Graphviz reads entities and backslash codes even inside quotes. */
function quoteForDot(text: string): string {
  const lines = toLines(text).map((line) => line.replace(/["\\]/g, "\\$&").replace(/&/g, "&amp;"));
  return `"${lines.join("\\n")}"`;
}

/**
 * Draws a graph in Graphviz's DOT language, grouped by module. Names are escaped.
 *
 * @category Graph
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
      return `n${node.id} [shape=${shape}, label=${
        quoteForDot(`${node.name}\n${node.lifetime}`)
      }];`;
    },
    (module, index) => [`subgraph cluster_${index} { label=${quoteForDot(module)};`, "}"],
  );
  const edges = graph.edges.map(({ from, to, kind }) => `n${from} -> n${to}${STYLES[kind]};`);
  return `${["digraph {", "rankdir=LR;", ...nodes, ...edges].join("\n  ")}\n}\n`;
}

/** Writes a line for each node, and lets `group` enclose those of each module. */
function drawNodes(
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

function isCollection({ lifetime }: GraphNode): boolean {
  return lifetime === "set" || lifetime === "map";
}

/** Splits a name into lines. A character that the formats cannot hold becomes U+FFFD. */
function toLines(text: string): string[] {
  return text.split(/\r\n?|\n/).map((line) => line.replace(/[\p{Cc}\p{Cs}\p{NChar}]/gu, "\ufffd"));
}
