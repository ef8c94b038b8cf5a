import { ownerOf, type PlaceData } from "../wiring/target.ts";
import type { TokenData } from "../wiring/token.ts";
import { duplicate, mutualReplacement, unusedOverride } from "./conflicts.ts";
import type { Problem } from "./graph_error.ts";
import type { Node } from "./node.ts";
import { Table } from "./table.ts";

/** A binding's bid for one of its places. */
export interface Claim {
  readonly node: Node;
  readonly place: PlaceData;
}

/** Adds `item` to the list that `lists` keeps under `key`. */
export function append<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** Which binding fills each token, map entry and set, as one resolver sees them. */
export class Catalog {
  readonly #parent: Catalog | undefined;
  readonly #tokens: Table<TokenData, Claim>;
  #entries: Map<TokenData, Map<unknown, Claim>> | undefined;
  #members: Map<TokenData, Claim[]> | undefined;
  /** What `standing` has found. Absent if no place, here or in an ancestor, has had two claims. */
  #heirs: Map<Node, Node> | undefined;

  constructor(nodes: readonly Node[], parent: Catalog | undefined, problems: Problem[]) {
    this.#parent = parent;
    this.#tokens = new Table(nodes.length);

    /** All the claims on a place that needs a decision, by the first of them. */
    let contests: Map<Claim, Claim[]> | undefined;
    for (const node of nodes) {
      for (const place of node.recipe!.places) {
        const claim = { node, place };
        const { token, key, role } = place;
        if (token.kind !== "token" && role !== "override") {
          append(this.#members ??= new Map(), token, claim);
        }
        if (token.kind === "set") continue;
        const first = this.#own(token, key);
        if (!first) this.#award(claim);
        if (first || role === "override" || parent?.winner(token, key)) {
          if (first && !contests?.has(first)) append(contests ??= new Map(), first, first);
          append(contests ??= new Map(), first ?? claim, claim);
        }
      }
    }
    if (contests || parent && parent.#heirs) this.#heirs = new Map();
    if (!contests) return;
    // Who replaces whom must be known before clashes can be told from handovers.
    for (const claims of contests.values()) this.#award(this.#rank(claims).flat()[0]!);
    for (const claims of contests.values()) this.#decide(claims, problems);
    for (const node of nodes) this.standing(node, problems);
  }

  #own(token: TokenData, key: unknown): Claim | undefined {
    return token.kind === "map" ? this.#entries?.get(token)?.get(key) : this.#tokens.get(token);
  }

  #award(claim: Claim): void {
    const { token, key } = claim.place;
    if (token.kind !== "map") return this.#tokens.set(token, claim);
    this.#entries ??= new Map();
    this.#entries.set(token, (this.#entries.get(token) ?? new Map()).set(key, claim));
  }

  /** This resolver's claims on one place and a firm one that it inherits, by role, strongest first. */
  #rank(claims: readonly Claim[]): [overrides: Claim[], firm: Claim[], fallbacks: Claim[]] {
    const { token, key } = claims[0]!.place;
    const inherited = this.#parent?.winner(token, key);
    const inRole = (role: PlaceData["role"]) => claims.filter(({ place }) => place.role === role);
    const firm = inherited && inherited.place.role !== "fallback" ? [inherited] : [];
    return [inRole("override"), firm.concat(inRole("plain")), inRole("fallback")];
  }

  /** Keeps one claim for each binding. A replaced binding's claim counts as its replacement's. */
  #distinct(claims: readonly Claim[]): Claim[] {
    const byHeir = new Map<Node, Claim>();
    for (const claim of claims) {
      const { node, place } = claim;
      const owner = ownerOf(node.recipe!.places)!;
      const holder = this.winner(owner.token, owner.key)!;
      const isReplaced = holder.place.role !== owner.role ||
        holder.node.plan.level > node.plan.level;
      const heir = isReplaced && place !== owner ? holder.node : node;
      if (heir === node || !byHeir.has(heir)) byHeir.set(heir, claim);
    }
    return [...byHeir.values()];
  }

  /** Awards one place, and reports the claims on it that clash. */
  #decide(claims: readonly Claim[], problems: Problem[]): void {
    const { token, key } = claims[0]!.place;
    const inherited = this.#parent?.winner(token, key);
    const [overrides, firm, fallbacks] = this.#rank(claims)
      .map((rivals) => this.#distinct(rivals)) as [Claim[], Claim[], Claim[]];
    const unopposed = firm.length || overrides.length ? [] : fallbacks;
    const clash = [firm, overrides, unopposed].filter((rivals) => rivals.length > 1).flat();
    if (clash.length) problems.push(duplicate(clash, !overrides.length, inherited));
    // None of those replaces another, so the needs of all are checked.
    for (const { node } of clash) this.#heirs!.set(node, node);
    if (!firm.length && !fallbacks.length && !inherited) problems.push(unusedOverride(overrides));
    this.#award(overrides[0] ?? firm[0] ?? fallbacks[0]!);
  }

  /** The claim that holds a plain token or a map entry. */
  winner(token: TokenData, key?: unknown): Claim | undefined {
    return this.#own(token, key) ?? this.#parent?.winner(token, key);
  }

  /** The claims on a set or map, ancestors' first, but for overrides. */
  members(token: TokenData): Claim[] {
    return (this.#parent?.members(token) ?? []).concat(this.#members?.get(token) ?? []);
  }

  /**
   * The binding that fills the places of `node`: itself, or whatever took its owning place. The
   * constructor's calls report and break each ring of replacements, so later ones meet none.
   */
  standing(node: Node, problems?: Problem[]): Node {
    const heirs = this.#heirs;
    return heirs ? heirs.get(node) ?? this.#findHeir(node, heirs, problems) : node;
  }

  /** Follows a line of replacements once, and records its end for every binding on it. */
  #findHeir(node: Node, heirs: Map<Node, Node>, problems?: Problem[]): Node {
    const line = new Set<Node>();
    while (!heirs.has(node)) {
      const owner = ownerOf(node.recipe!.places);
      const heir = owner ? this.winner(owner.token, owner.key)!.node : node;
      if (line.add(node).has(heir)) {
        const ring = [...line, heir];
        if (heir !== node) problems!.push(mutualReplacement(ring.slice(ring.indexOf(heir))));
        heirs.set(heir, heir);
      }
      node = heir;
    }
    const end = heirs.get(node)!;
    for (const replaced of line) heirs.set(replaced, end);
    return end;
  }
}
