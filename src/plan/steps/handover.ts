// The third step of a plan: a replaced binding hands all its places over to its replacement.
//
// In `[value([Mail, intoSet(Channels)], real), value(override(Mail), fake)]`, the fake is in
// `Channels` too. A replacement may be replaced in turn, so replacements form chains. The last
// binding of a chain fills the places of all the others.

import type { BindingNode } from "../node.ts";
import { mutualReplacement } from "../problems/conflicts.ts";
import type { Problem } from "../problems/graph_error.ts";
import type { Winners } from "./winners.ts";

/** Follows chains of replacements, and remembers where each chain ends. */
export class Handover {
  readonly #winners: Winners;
  /** The last binding in each binding's chain. Absent if no binding can have been replaced. */
  readonly #chainEnds: Map<BindingNode, BindingNode> | undefined;

  /**
   * Reports each cycle of replacements among `nodes`, and breaks it so that later calls meet none.
   * `[value([A, override(B)], 1), value([B, override(A)], 2)]` is such a cycle.
   */
  constructor(nodes: readonly BindingNode[], winners: Winners, problems: Problem[]) {
    this.#winners = winners;
    if (!winners.hasDisputes) return;
    // Bindings that clash do not count as replaced, so each is the end of its own chain.
    this.#chainEnds = new Map(winners.clashing.map((node) => [node, node]));
    for (const node of nodes) {
      if (!this.#ownsItself(node)) this.#follow(node, this.#chainEnds, problems);
    }
  }

  /** The binding that fills the places of `node`: `node` itself, or its last replacement. */
  fillerOf(node: BindingNode): BindingNode {
    const ends = this.#chainEnds;
    if (!ends || this.#ownsItself(node)) return node;
    return ends.get(node) ?? this.#follow(node, ends, []);
  }

  /** Whether `node` has won its owning place. Nearly every binding has, and needs no chain. */
  #ownsItself(node: BindingNode): boolean {
    return this.#winners.ofOwner(node)?.node === node;
  }

  /**
   * Walks from `start` to the end of its chain, and records that end for every binding on the way.
   */
  #follow(
    start: BindingNode,
    ends: Map<BindingNode, BindingNode>,
    problems: Problem[],
  ): BindingNode {
    const chain = new Set<BindingNode>();
    let node = start;
    let end = ends.get(node);
    while (!end) {
      chain.add(node);
      const next = this.#winners.ofOwner(node)?.node ?? node;
      if (next !== node && chain.has(next)) {
        const path = [...chain, next];
        problems.push(mutualReplacement(path.slice(path.indexOf(next))));
      }
      end = chain.has(next) ? next : ends.get(next);
      node = next;
    }
    for (const each of chain) ends.set(each, end);
    return end;
  }
}
