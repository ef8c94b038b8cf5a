// The second step of a plan: picking the binding that gets each token and each map entry.

import { FALLBACK, OVERRIDE, ownerOf, type PlaceData, PLAIN } from "../wiring/place_data.ts";
import type { TokenData } from "../wiring/token.ts";
import { duplicate, unusedOverride } from "./conflicts.ts";
import type { Problem } from "./graph_error.ts";
import { append } from "./lists.ts";
import type { BindingNode } from "./node.ts";
import { PlaceMap } from "./place_map.ts";

/** A binding, and one of the places that it asks for. */
export interface Bid {
  readonly node: BindingNode;
  readonly place: PlaceData;
}

/** The bids for one place by their rank. A plain one includes an ancestor's that is no fallback. */
interface Ranking {
  /** The highest first. */
  readonly overrides: Bid[];
  readonly plain: Bid[];
  readonly fallbacks: Bid[];
}

function groupByRank(bids: readonly Bid[]): Bid[][] {
  const groups = new Map<number, Bid[]>();
  for (const bid of bids) append(groups, bid.place.rank, bid);
  return [...groups.values()];
}

/** Who has won each place, as one resolver sees it. Only its constructor writes. */
export class Winners {
  /** The bindings that clash over a place. None of them counts as replaced by another. */
  readonly clashing: BindingNode[] = [];
  /** Whether any place, here or in an ancestor, has had more than one bid. */
  readonly hasRivals: boolean;
  readonly #parent: Winners | undefined;
  readonly #winners: PlaceMap<Bid>;
  #members: Map<TokenData, Bid[]> | undefined;

  constructor(nodes: readonly BindingNode[], parent: Winners | undefined, problems: Problem[]) {
    this.#parent = parent;
    this.#winners = new PlaceMap(nodes.length);
    const disputes = this.#collectBids(nodes);
    this.hasRivals = disputes !== undefined || parent !== undefined && parent.hasRivals;
    if (!disputes) return;
    // Who has won each owning place must be known before a clash can be told from a handover.
    for (const [first, bids] of disputes) this.#award(this.#rank(first.place, bids));
    for (const [first, bids] of disputes) this.#settle(first.place, bids, problems);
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

  /** Gives each place to its first bid. Returns the bids that need a decision, by the first. */
  #collectBids(nodes: readonly BindingNode[]): Map<Bid, Bid[]> | undefined {
    let disputes: Map<Bid, Bid[]> | undefined;
    for (const node of nodes) {
      if (node.binding.lifetime === "decorator") continue;
      for (const place of node.binding.places) {
        const bid = { node, place };
        const { token, key, rank } = place;
        if (token.kind !== "token" && rank < OVERRIDE) {
          this.#members ??= new Map();
          append(this.#members, token, bid);
        }
        if (token.kind === "set") continue;

        const first = this.#winners.get(token, key);
        if (!first) this.#winners.set(token, key, bid);
        if (!first && rank < OVERRIDE && !this.#parent?.of(token, key)) continue;
        disputes ??= new Map();
        if (first && !disputes.has(first)) disputes.set(first, [first]);
        append(disputes, first ?? bid, bid);
      }
    }
    return disputes;
  }

  #rank({ token, key }: PlaceData, bids: readonly Bid[]): Ranking {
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

  /** Awards one place for good, and reports the bids for it that cannot stand together. */
  #settle(place: PlaceData, bids: readonly Bid[], problems: Problem[]): void {
    const inherited = this.#parent?.of(place.token, place.key);
    const ranking = this.#rank(place, bids);
    const overridesByRank = groupByRank(ranking.overrides).map((bids) => this.#onePerBinding(bids));
    const overrides = overridesByRank.flat();
    const plain = this.#onePerBinding(ranking.plain);
    const fallbacks = this.#onePerBinding(ranking.fallbacks);
    const hasOverride = overrides.length > 0;

    const fallbacksInUse = hasOverride || plain.length > 0 ? [] : fallbacks;
    const clash = [plain, ...overridesByRank, fallbacksInUse].filter((equals) => equals.length > 1)
      .flat();
    if (clash.length > 0) problems.push(duplicate(place, clash, inherited, !hasOverride));
    for (const { node } of clash) this.clashing.push(node);

    const replacesNothing = !inherited && plain.length === 0 && fallbacks.length === 0;
    const lowest = overridesByRank.at(-1)?.[0];
    if (lowest && replacesNothing) problems.push(unusedOverride(lowest));
    this.#award({ overrides, plain, fallbacks });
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
    const isReplaced = winner.place.rank !== owner.rank || winner.node.plan.level > node.plan.level;
    return isReplaced ? winner.node : undefined;
  }
}
