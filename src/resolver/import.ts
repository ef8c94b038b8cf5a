import type { Node } from "../plan/node.ts";
import type { ImportSource } from "../plan/origin.ts";
import type { Container } from "./container.ts";

/** The source of a binding that `importFrom` made: a node of another resolver. */
export interface Import extends ImportSource {
  readonly node: Node;
  readonly container: Container;
}

/** Where `node` comes from, if it is an import. */
export function importOf(node: Node): Import | undefined {
  const isImport = node.kind === "binding" && node.binding.lifetime === "import";
  return isImport ? node.binding.source as Import : undefined;
}
