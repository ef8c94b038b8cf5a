// The third step of a plan: a binding that has lost its owning place hands all its places over.

import type { BindingNode } from "../node.ts";
import { mutualReplacement } from "../problems/conflicts.ts";
import type { Problem } from "../problems/graph_error.ts";
import type { Winners } from "./winners.ts";

/** Follows lines of replacements, and remembers where each ends. */
export class Handover {
  readonly #winners: Winners;
  /** Absent if no binding can have been replaced. */
  readonly #lineEnds: Map<BindingNode, BindingNode> | undefined;

  /** Reports and breaks each ring of replacements among `nodes`, so that later calls meet none. */
  constructor(nodes: readonly BindingNode[], winners: Winners, problems: Problem[]) {
    this.#winners = winners;
    if (!winners.hasDisputes) return;
    this.#lineEnds = new Map(winners.clashing.map((node) => [node, node]));
    for (const node of nodes) {
      if (!this.#ownsItself(node)) this.#follow(node, this.#lineEnds, problems);
    }
  }

  /**
   * The binding that fills the places of `node`: itself, or whatever has replaced it in the end.
   */
  fillerOf(node: BindingNode): BindingNode {
    const ends = this.#lineEnds;
    if (!ends || this.#ownsItself(node)) return node;
    return ends.get(node) ?? this.#follow(node, ends, []);
  }

  /** True of nearly every binding, which then needs no line, and no entry in `#lineEnds`. */
  #ownsItself(node: BindingNode): boolean {
    return this.#winners.ofOwner(node)?.node === node;
  }

  #follow(
    start: BindingNode,
    ends: Map<BindingNode, BindingNode>,
    problems: Problem[],
  ): BindingNode {
    const line = new Set<BindingNode>();
    let node = start;
    let end = ends.get(node);
    while (!end) {
      line.add(node);
      const next = this.#winners.ofOwner(node)?.node ?? node;
      if (next !== node && line.has(next)) {
        const path = [...line, next];
        problems.push(mutualReplacement(path.slice(path.indexOf(next))));
      }
      end = line.has(next) ? next : ends.get(next);
      node = next;
    }
    for (const each of line) ends.set(each, end);
    return end;
  }
}
