// The second step of a plan: picking the binding that gets each token and each map entry.
//
// A binding may list several places, and one of them owns it: its first token, or else its first
// map entry. In `value([Mail, intoSet(Channels)], smtp)` that is `Mail`. A binding that loses its
// owning place is replaced, and the winner takes over its other places too.

import { FALLBACK, OVERRIDE, ownerOf, type PlaceData, PLAIN } from "../../wiring/place.ts";
import { ownToken, type TokenData } from "../../wiring/token.ts";
import type { BindingNode } from "../node.ts";
import { duplicate, unusedOverride } from "../problems/conflicts.ts";
import type { Problem } from "../problems/graph_error.ts";
import { append, PlaceMap } from "../table.ts";

/** A binding, and one of the places that its target lists. */
export interface Bid {
  readonly node: BindingNode;
  readonly place: PlaceData;
}

export type PlaceTest = (place: PlaceData) => boolean;

/** The bids of one resolver for a place that needs a decision, in list order. */
type Dispute = [Bid, ...Bid[]];

/** Whether `bid` takes a place from the bid that leads there, which may be an ancestor's. */
function beats(bid: Bid, leader: Bid): boolean {
  if (leader.node.plan === bid.node.plan) return bid.place.rank > leader.place.rank;
  return bid.place.rank >= OVERRIDE || leader.place.rank === FALLBACK;
}

function isForOwningPlace({ node, place }: Bid): boolean {
  const owner = ownerOf(node.binding.places);
  return owner?.token === place.token && Object.is(owner.key, place.key);
}

/** The highest first. */
function groupByRank(bids: readonly Bid[]): Bid[][] {
  const groups = new Map<number, Bid[]>();
  for (const bid of bids) append(groups, bid.place.rank, bid);
  return [...groups].sort(([a], [b]) => b - a).map(([, group]) => group);
}

/** Who has won each place, as one resolver sees it. Only its constructor writes. */
export class Winners {
  /** The bindings that clash over their owning place. None of them counts as replaced by another. */
  readonly clashing: readonly BindingNode[] = [];
  /**
   * Whether any place, here or in an ancestor, needed a decision. If none did, none is replaced.
   */
  readonly hasDisputes: boolean;
  readonly #parent: Winners | undefined;
  readonly #winners: PlaceMap<Bid>;
  #members: Map<TokenData, Bid[]> | undefined;
  #disputes: PlaceMap<Dispute> | undefined;

  /** At a place that passes `ignoresInherited`, an ancestor's winner is no rival. */
  constructor(
    nodes: readonly BindingNode[],
    parent: Winners | undefined,
    problems: Problem[],
    ignoresInherited?: PlaceTest,
  ) {
    this.#parent = parent;
    this.#winners = new PlaceMap(nodes.length);
    const disputes = this.#award(nodes);
    this.hasDisputes = disputes.length > 0 || parent !== undefined && parent.hasDisputes;
    if (disputes.length === 0) return;
    // Two bids for a place are no clash if one bidder replaces the other, so this comes second.
    this.clashing = disputes.flatMap((bids) => {
      const [{ place }] = bids;
      const inherited = ignoresInherited?.(place) ? undefined : parent?.of(place.token, place.key);
      return this.#judge(bids, inherited, problems).filter(isForOwningPlace).map(({ node }) =>
        node
      );
    });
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

  /** Whether bindings clash in an ancestor, as they may around a scope that is being checked. */
  inheritsClash(): boolean {
    const parent = this.#parent;
    return parent !== undefined && (parent.clashing.length > 0 || parent.inheritsClash());
  }

  /** Every bid for a plain token or a map entry, ancestors' first, and then in list order. */
  bidsFor(token: TokenData, key: unknown): Bid[] {
    const inherited = this.#parent?.bidsFor(token, key) ?? [];
    // A place with no dispute in this resolver has at most one bid here, which has won the place.
    const own = this.#disputes?.get(token, key) ?? this.#winners.get(token, key);
    return own ? inherited.concat(own) : inherited;
  }

  /** The bids for a set or a map, ancestors' first. An override adds no member, and is left out. */
  members(token: TokenData): Bid[] {
    return (this.#parent?.members(token) ?? []).concat(this.#members?.get(token) ?? []);
  }

  /** Gives each place to its highest bid, and of equal ones to the first. */
  #award(nodes: readonly BindingNode[]): Dispute[] {
    const disputes: Dispute[] = [];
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

        const leader = this.#winners.get(token, key) ?? this.#parent?.of(token, key);
        if (!leader || beats(bid, leader)) this.#winners.set(token, key, bid);
        // An override with no rival needs a decision too: it is a problem.
        if (!leader && rank < OVERRIDE) continue;
        this.#disputes ??= new PlaceMap();
        const known = this.#disputes.get(token, key);
        if (known) {
          known.push(bid);
        } else {
          const dispute: Dispute = leader?.node.plan === node.plan ? [leader, bid] : [bid];
          this.#disputes.set(token, key, dispute);
          disputes.push(dispute);
        }
      }
    }
    return disputes;
  }

  /** Reports what is wrong at one place, and returns the bids that clash over it. */
  #judge(bids: Dispute, inherited: Bid | undefined, problems: Problem[]): Bid[] {
    const [{ place }] = bids;
    // An ancestor's winner counts as a plain bid, unless it is a fallback.
    const firm = inherited && inherited.place.rank !== FALLBACK ? [inherited] : [];
    const ofRank = (rank: number) => bids.filter((bid) => bid.place.rank === rank);
    const overrides = groupByRank(bids.filter((bid) => bid.place.rank >= OVERRIDE))
      .map((equals) => this.#onePerBinding(equals));
    const plain = this.#onePerBinding([...firm, ...ofRank(PLAIN)]);
    const fallbacks = this.#onePerBinding(ofRank(FALLBACK));

    const canOverride = overrides.length === 0;
    const fallbacksInUse = canOverride && plain.length === 0 ? fallbacks : [];
    const clash = [plain, ...overrides, fallbacksInUse].filter(({ length }) => length > 1).flat();
    if (clash.length > 0) problems.push(duplicate(place, clash, inherited, canOverride));

    const replacesNothing = !inherited && plain.length === 0 && fallbacks.length === 0;
    const lowest = overrides.at(-1)?.[0];
    if (lowest && replacesNothing) problems.push(unusedOverride(lowest));

    // This differs from the winner only where that is replaced, and its replacement bids here too.
    const standing = overrides[0]?.[0] ?? plain[0] ?? fallbacks[0];
    if (standing) this.#winners.set(place.token, place.key, standing);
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
