// The second step of a plan: picking the binding that gets each token and each map entry.
//
// A binding may list several places, and one of them owns it: its first token, or else its first
// map entry. In `value([Mail, intoSet(Channels)], smtp)` that is `Mail`. A binding that loses its
// owning place is replaced, and the winner takes over its other places too.

import { FALLBACK, OVERRIDE, ownerOf, type PlaceData, PLAIN } from "../../wiring/place.ts";
import { ownToken, type TokenData } from "../../wiring/token.ts";
import type { BindingNode } from "../node.ts";
import { duplicate, mutualReplacement, unusedOverride } from "../problems/conflicts.ts";
import type { Problem } from "../problems/graph_error.ts";
import { append, PlaceMap } from "../table.ts";

/** A binding, and one of the places that its target lists. */
export interface Bid {
  readonly node: BindingNode;
  readonly place: PlaceData;
}

/** The bids for one place, sorted by rank. */
interface Ranking {
  /** The highest first. */
  readonly overrides: Bid[];
  /** The winner in an ancestor counts as one of these, unless it is a fallback. */
  readonly plain: Bid[];
  readonly fallbacks: Bid[];
}

function addToDispute(disputes: Map<Bid, Bid[]>, first: Bid, bid: Bid): void {
  const bids = disputes.get(first) ?? [first];
  if (bid !== first) bids.push(bid);
  disputes.set(first, bids);
}

function groupByRank(bids: readonly Bid[]): Bid[][] {
  const groups = new Map<number, Bid[]>();
  for (const bid of bids) append(groups, bid.place.rank, bid);
  return [...groups.values()];
}

/** Who has won each place, as one resolver sees it. Only its constructor writes. */
export class Winners {
  /** The bindings that clash over a place. None of them counts as replaced by another. */
  readonly clashing: readonly BindingNode[] = [];
  /**
   * Whether any place, here or in an ancestor, needed a decision. If none did, none is replaced.
   */
  readonly hasDisputes: boolean;
  readonly #parent: Winners | undefined;
  readonly #winners: PlaceMap<Bid>;
  #members: Map<TokenData, Bid[]> | undefined;

  constructor(nodes: readonly BindingNode[], parent: Winners | undefined, problems: Problem[]) {
    this.#parent = parent;
    this.#winners = new PlaceMap(nodes.length);
    const disputes = this.#collectBids(nodes);
    this.hasDisputes = disputes !== undefined || parent !== undefined && parent.hasDisputes;
    if (!disputes) return;
    // Two bids for a place are no clash if one bidder replaces the other. To know who replaces
    // whom, every place first goes to its highest bid, provisionally.
    for (const [{ place }, bids] of disputes) this.#award(this.#rankBids(place, bids));
    const clashes = [...disputes].flatMap(([{ place }, bids]) =>
      this.#settle(place, bids, problems)
    );
    this.clashing = clashes.map(({ node }) => node);
  }

  /** The bid that has won a plain token or a map entry. */
  of(token: TokenData, key?: unknown): Bid | undefined {
    return this.#winners.get(token, key) ?? this.#parent?.of(token, key);
  }

  /** The bid that has won the place which owns `node`. A binding that is only in sets has none. */
  ofOwner(node: BindingNode): Bid | undefined {
    const owner = ownerOf(node.binding.places);
    return owner && this.of(owner.token, owner.key);
  }

  /** The bids for a set or a map, ancestors' first. An override adds no member, and is left out. */
  members(token: TokenData): Bid[] {
    return (this.#parent?.members(token) ?? []).concat(this.#members?.get(token) ?? []);
  }

  /**
   * Gives each place to its first bid. Returns all the bids for each place that needs a decision,
   * keyed by that first bid.
   */
  #collectBids(nodes: readonly BindingNode[]): Map<Bid, Bid[]> | undefined {
    let disputes: Map<Bid, Bid[]> | undefined;
    for (const node of nodes) {
      if (node.binding.lifetime === "decorator") continue;
      for (const place of node.binding.places) {
        const bid = { node, place };
        const { token, key, rank } = place;
        if (token.kind !== "token" && rank < OVERRIDE) {
          this.#members ??= new Map();
          append(this.#members, ownToken(token), bid);
        }
        if (token.kind === "set") continue;

        const first = this.#winners.get(token, key);
        if (!first) this.#winners.set(token, key, bid);
        const hasRival = first !== undefined || this.#parent?.of(token, key) !== undefined;
        // An override with no rival needs a decision too: it is a problem.
        if (hasRival || rank >= OVERRIDE) {
          disputes ??= new Map();
          addToDispute(disputes, first ?? bid, bid);
        }
      }
    }
    return disputes;
  }

  #rankBids({ token, key }: PlaceData, bids: readonly Bid[]): Ranking {
    const inherited = this.#parent?.of(token, key);
    const plain = bids.filter(({ place }) => place.rank === PLAIN);
    return {
      overrides: bids.filter(({ place }) => place.rank >= OVERRIDE).sort((a, b) =>
        b.place.rank - a.place.rank
      ),
      plain: inherited && inherited.place.rank !== FALLBACK ? [inherited, ...plain] : plain,
      fallbacks: bids.filter(({ place }) => place.rank === FALLBACK),
    };
  }

  #award({ overrides, plain, fallbacks }: Ranking): void {
    const best = overrides[0] ?? plain[0] ?? fallbacks[0];
    if (best) this.#winners.set(best.place.token, best.place.key, best);
  }

  /** Awards one place for good, and reports and returns the bids that clash over it. */
  #settle(place: PlaceData, bids: readonly Bid[], problems: Problem[]): Bid[] {
    const inherited = this.#parent?.of(place.token, place.key);
    const ranking = this.#rankBids(place, bids);
    const overridesByRank = groupByRank(ranking.overrides).map((bids) => this.#onePerBinding(bids));
    const overrides = overridesByRank.flat();
    const plain = this.#onePerBinding(ranking.plain);
    const fallbacks = this.#onePerBinding(ranking.fallbacks);
    const hasOverride = overrides.length > 0;

    const fallbacksInUse = hasOverride || plain.length > 0 ? [] : fallbacks;
    const clash = [plain, ...overridesByRank, fallbacksInUse].filter((equals) => equals.length > 1)
      .flat();
    const canOverride = !hasOverride;
    if (clash.length > 0) problems.push(duplicate(place, clash, inherited, canOverride));

    const replacesNothing = !inherited && plain.length === 0 && fallbacks.length === 0;
    const lowest = overridesByRank.at(-1)?.[0];
    if (lowest && replacesNothing) problems.push(unusedOverride(lowest));
    this.#award({ overrides, plain, fallbacks });
    return clash;
  }

  /** Drops the bid of a replaced binding if its replacement, which takes it over, bids as well. */
  #onePerBinding(bids: readonly Bid[]): Bid[] {
    const byBidder = new Map<BindingNode, Bid>();
    for (const bid of bids) {
      const bidder = this.#replacementBehind(bid) ?? bid.node;
      if (bidder === bid.node || !byBidder.has(bidder)) byBidder.set(bidder, bid);
    }
    return [...byBidder.values()];
  }

  /** The binding that takes over `bid`, because it has won the place that owns the bidder. */
  #replacementBehind({ node, place }: Bid): BindingNode | undefined {
    const owner = ownerOf(node.binding.places);
    const winner = this.ofOwner(node);
    if (!owner || !winner || place === owner) return;
    // A winner of the same rank in the same resolver is the bidder itself, or clashes with it.
    const isPeer = winner.place.rank === owner.rank && winner.node.plan.level <= node.plan.level;
    return isPeer ? undefined : winner.node;
  }
}

// The third step of a plan: a binding that has lost its owning place hands all its places over.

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
    for (const node of nodes) this.#follow(node, this.#lineEnds, problems);
  }

  /**
   * The binding that fills the places of `node`: itself, or whatever has replaced it in the end.
   */
  fillerOf(node: BindingNode): BindingNode {
    const ends = this.#lineEnds;
    return ends ? ends.get(node) ?? this.#follow(node, ends, []) : node;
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
