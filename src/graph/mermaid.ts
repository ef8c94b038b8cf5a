import type { Graph, GraphEdge } from "./describe.ts";
import { drawNodes, isCollection, toLines } from "./group.ts";

const ARROWS: Record<GraphEdge["kind"], string> = {
  plain: "-->",
  optional: "-. optional .->",
  deferred: "-. deferred .->",
  contribution: "==>",
};

/**
 * Mermaid reads HTML, Markdown and directives even inside quotes, so all signs become codes. So
 * does a space after "direction", since it takes any line that holds "direction LR" for that
 * statement.
 */
const UNSAFE = /[^\p{L}\p{N} ]|(?<=direction) /giu;

/**
 * Mermaid reads some signs even after it has decoded them: the ":fa-" of an icon ("fa:fa-user"),
 * "$$" for maths, "\n" for a line break, and "ﬂ°" and "¶ß", its own stand-ins for "&" and ";". This
 * finds a place inside each, where an invisible character parts it.
 */
const INSIDE_MARKUP = /(?<=:)(?=fa-)|(?<=\$)(?=\$)|(?<=\\)(?=n)|(?<=ﬂ)(?=°)|(?<=¶)(?=ß)/g;
const WORD_JOINER = "\u2060";

function quote(text: string): string {
  const lines = toLines(text)
    .map((line) => line.replace(INSIDE_MARKUP, WORD_JOINER))
    .map((line) => line.replace(UNSAFE, (sign) => `#${sign.codePointAt(0)};`));
  return `"${lines.join("<br>") || " "}"`;
}

/**
 * Draws a graph as a Mermaid flowchart, grouped by module. Names stay text.
 *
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
      const label = quote(`${node.name}\n${node.lifetime}`);
      return isCollection(node) ? `n${node.id}[[${label}]]` : `n${node.id}[${label}]`;
    },
    (module, index) => [`subgraph m${index} [${quote(module)}]`, "end"],
  );
  const edges = graph.edges.map(({ from, to, kind }) => `n${from} ${ARROWS[kind]} n${to}`);
  return `${["flowchart LR", ...nodes, ...edges].join("\n  ")}\n`;
}
