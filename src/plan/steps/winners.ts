// The second step of a plan: picking the binding that fills each token and each map entry.
//
// A *place* is one target of a binding: a token, a map entry or a set element. A *bid* is a binding
// together with one of its places. Within a resolver, the bid of the highest rank wins a place: an
// override beats a plain binding, and a plain binding beats a fallback. Two bids of one rank
// *clash*, which is reported as a duplicate. Sets have no winners, since they take every bid.
//
// A binding may list several places. Its first token, or else its first map entry, is its *owning
// place*, which the manual calls the primary target. In `value([Mail, intoSet(Channels)], smtp)`
// that is `Mail`. A binding that loses its owning place is *replaced*, and `handover.ts` gives its
// other places to the winner.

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

/**
 * One resolver's bids for a place, in list order. A place has a dispute if it has several bids, if
 * an ancestor has won it already, or if its only bid is an override.
 */
type Dispute = [Bid, ...Bid[]];

/** Whether `bid` takes a place from `leader`, the best bid so far, which may be an ancestor's. */
function beats(bid: Bid, leader: Bid): boolean {
  if (leader.node.plan === bid.node.plan) return bid.place.rank > leader.place.rank;
  // Any override in a child beats an ancestor's bid, even `override(override(A))`. And any bid in a
  // child beats an ancestor's fallback, even another fallback.
  return bid.place.rank >= OVERRIDE || leader.place.rank === FALLBACK;
}

function isForOwningPlace({ node, place }: Bid): boolean {
  const owner = ownerOf(node.binding.places);
  return owner?.token === place.token && Object.is(owner.key, place.key);
}

/** Groups bids of equal rank, the highest rank first. */
function groupByRank(bids: readonly Bid[]): Bid[][] {
  const groups = new Map<number, Bid[]>();
  for (const bid of bids) append(groups, bid.place.rank, bid);
  return [...groups].sort(([a], [b]) => b - a).map(([, group]) => group);
}

/** The winning bid for each place, as one resolver sees it. It does not change once it is made. */
export class Winners {
  /**
   * The bindings that clash over their owning place, as in `[value(A, 1), value(A, 2)]`. Neither
   * counts as replaced, so the dependencies of both are still checked.
   */
  readonly clashing: readonly BindingNode[] = [];
  /** Whether this resolver or an ancestor has a dispute. If not, no binding has been replaced. */
  readonly hasDisputes: boolean;
  readonly #parent: Winners | undefined;
  readonly #winners: PlaceMap<Bid>;
  /** This resolver's bids for each set and each map. */
  #members: Map<TokenData, Bid[]> | undefined;
  #disputes: PlaceMap<Dispute> | undefined;

  /**
   * Adds each duplicate and unused override to `problems`. Where `ignoresInherited` is true, a
   * plain bid is not reported as a duplicate of an ancestor's winner. A scope needs that when the
   * ancestor's winner is an override that replaces the scope's binding (see `scopes.ts`).
   */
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
    // Whether two bids clash depends on who has won other places, so all places are awarded first.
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

  /** The bid that has won the owning place of `node`. A binding that is only in sets has none. */
  ofOwner(node: BindingNode): Bid | undefined {
    const owner = ownerOf(node.binding.places);
    return owner && this.of(owner.token, owner.key);
  }

  /**
   * Whether bindings clash in an ancestor. A resolver with a clash is never created, so it has no
   * children. But its `scope(…)` dependencies are planned before the error is thrown.
   */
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

  /**
   * The bids for a set or a map, the ancestors' first. Overrides are left out, because
   * `override(intoMap(Ports, "http"))` adds no entry, and the entry keeps its position.
   */
  members(token: TokenData): Bid[] {
    return (this.#parent?.members(token) ?? []).concat(this.#members?.get(token) ?? []);
  }

  /** Gives each place to its best bid, or to the first of equal bids. Returns the disputes. */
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
        // The only bid for a place needs no judging, unless it is an override. In
        // `[value(override(A), 1)]` the override replaces nothing, which must be reported.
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

  /** Reports the duplicates and unused overrides at one place. Returns the bids that clash. */
  #judge(bids: Dispute, inherited: Bid | undefined, problems: Problem[]): Bid[] {
    const [{ place }] = bids;
    // An ancestor's winner counts as a plain bid, unless it is a fallback. So a child's
    // `value(A, 2)` is a duplicate of its parent's `value(A, 1)`, but replaces
    // `value(fallback(A), 1)`.
    const inheritedAsPlain = inherited && inherited.place.rank !== FALLBACK ? [inherited] : [];
    const ofRank = (rank: number) => bids.filter((bid) => bid.place.rank === rank);
    const overrides = groupByRank(bids.filter((bid) => bid.place.rank >= OVERRIDE))
      .map((equals) => this.#onePerBinding(equals));
    const plain = this.#onePerBinding([...inheritedAsPlain, ...ofRank(PLAIN)]);
    const fallbacks = this.#onePerBinding(ofRank(FALLBACK));

    const hasNoOverride = overrides.length === 0;
    // Two fallbacks clash only if nothing replaces them. This list is valid:
    //   [value(fallback(A), 1), value(fallback(A), 2), value(A, 3)]
    const fallbacksInUse = hasNoOverride && plain.length === 0 ? fallbacks : [];
    const clash = [plain, ...overrides, fallbacksInUse].filter(({ length }) => length > 1).flat();
    if (clash.length > 0) problems.push(duplicate(place, clash, inherited, hasNoOverride));

    // Of `override(A)` and `override(override(A))`, the second replaces the first. So only the
    // lowest override can be unused.
    const replacesNothing = !inherited && plain.length === 0 && fallbacks.length === 0;
    const lowest = overrides.at(-1)?.[0];
    if (lowest && replacesNothing) problems.push(unusedOverride(lowest));

    // Award the place again, among the bids that are left. Below, `#award` gave `B` to `real`,
    // which is listed first. But `fake` replaces `real` at `A`, so `fake` must get `B` too.
    // Otherwise each binding would replace the other:
    //   [value([A, B], real), value([B, override(A)], fake)]
    const standing = overrides[0]?.[0] ?? plain[0] ?? fallbacks[0];
    if (standing) this.#winners.set(place.token, place.key, standing);
    return clash;
  }

  /**
   * Counts a replaced binding and its replacement as one bidder, and keeps the replacement's bid.
   * So a fake may repeat the places of the real binding, and `entry` is no duplicate key in
   * `[value([Mail, entry], real), value([override(Mail), entry], fake)]`.
   */
  #onePerBinding(bids: readonly Bid[]): Bid[] {
    const byBidder = new Map<BindingNode, Bid>();
    for (const bid of bids) {
      const bidder = this.#replacementFor(bid) ?? bid.node;
      if (bidder === bid.node || !byBidder.has(bidder)) byBidder.set(bidder, bid);
    }
    return [...byBidder.values()];
  }

  /** The binding that has replaced the binding of this bid, and so takes the bid over. */
  #replacementFor({ node, place }: Bid): BindingNode | undefined {
    const owner = ownerOf(node.binding.places);
    const winner = this.ofOwner(node);
    // A bid for the owning place itself is not taken over. Otherwise the two plain bids below would
    // merge into the override, and their duplicate would not be reported:
    //   [value(A, 1), value(A, 2), value(override(A), 3)]
    if (!owner || !winner || place === owner) return;
    // The owning place may have gone to a bid of the same rank, in the same resolver or an
    // ancestor. That winner is this binding or a duplicate of it, and not a replacement. So
    // `[value([A, entry], 1), value([A, entry], 2)]` reports both `A` and `entry`.
    const isPeer = winner.place.rank === owner.rank && winner.node.plan.level <= node.plan.level;
    return isPeer ? undefined : winner.node;
  }
}
