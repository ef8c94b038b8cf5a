/**
 * Describes a resolver's dependency graph as data, and draws it in Mermaid or DOT. No factory runs.
 *
 * ```ts
 * import { createResolver, singleton, token, value } from "@sheaf/sheaf";
 * import { describeGraph, toMermaid } from "@sheaf/sheaf/graph";
 *
 * const Host = token("Host").of<string>();
 * const Home = token("Home").of<URL>();
 * const app = createResolver([
 *   value(Host, "example.com"),
 *   singleton(Home, [Host], (host) => new URL(`https://${host}`)),
 * ]);
 * console.log(toMermaid(describeGraph(app)));
 * ```
 *
 * @module
 */

// This folder only reads. It may import `resolver`, `plan` and `wiring`.

export { describeGraph, type Graph, type GraphEdge, type GraphNode } from "./describe.ts";
export { toDot } from "./draw.ts";
export { toMermaid } from "./draw.ts";
