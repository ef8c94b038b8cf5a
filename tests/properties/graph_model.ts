// The rules of wiring, written as directly as possible and with no care for speed. This file says
// which binding fills which place, `graph_faults.ts` what is wrong with a graph, and
// `interpreter.ts` what it builds. They share no code with the resolver.

/** Plain tokens are named `P…`, sets `S…` and maps `M…`. */
export type Need =
  | string
  | { kind: "optional" | "provider" | "lazy"; dep: Need }
  | { kind: "providerMap"; dep: string }
  | { kind: "firstOf"; dep: Need; otherwise: Need }
  | { kind: "disposalSignal" }
  | Scope;

/** The inputs of a scope are among its `specs`. */
export type Scope = { kind: "scope"; specs: Spec[]; uses: string[]; reached?: Place[] };

export interface Place {
  token: string;
  key?: string;
  role?: "fallback" | "override";
  /** How many more times an override is wrapped in `override`. */
  rank?: number;
  order?: number;
  spread?: boolean;
}

export interface Spec {
  id: number;
  kind: "value" | "input" | "singleton" | "transient" | "alias" | "import" | "decorate";
  /** The owner comes first, if there is one. */
  places: Place[];
  needs: Need[];
  /** The resolver that an import defers to. */
  source?: Level;
  /** For a copy that `override_model.ts` has made, what the program has in which list. */
  written?: { spec: Spec; list: Spec[] };
}

export interface Filler {
  spec: Spec;
  /** The resolver that declares the binding. */
  level: Level;
  /** What a decorator wraps. */
  inner?: Filler;
  /** The resolver in which a decorator's place was last won. */
  wonIn?: Level;
}

export type Claim = Place & Filler;

/** The set that `atStart` targets, which nothing can ask for. */
export const AT_START = "atStart";

export const isSet = (token: string) => token.startsWith("S") || token === AT_START;
export const isMap = (token: string) => token.startsWith("M");
export const isAt = (a: Place, b: Place) => a.token === b.token && a.key === b.key;
export const inputsOf = (specs: Spec[]) => specs.filter(({ kind }) => kind === "input");

/** A binding and its decorators, the innermost first. */
const layers = (filler?: Filler): Filler[] => filler ? [...layers(filler.inner), filler] : [];

/** A resolver: the root, a child, or one opening of a scope. */
export class Level {
  /** At the places that an override has `reached`, it is no duplicate of this level's binding. */
  constructor(readonly specs: Spec[], readonly parent?: Level, readonly reached: Place[] = []) {}

  /** The root comes first, and this level last. */
  get lineage(): Level[] {
    return [...this.parent?.lineage ?? [], this];
  }

  /** Every mention of `token` in a target, ancestors' first. */
  #mentions(token: string): Claim[] {
    const found = this.parent ? this.parent.#mentions(token) : [];
    for (const spec of this.specs) {
      for (const place of spec.places) {
        if (place.token === token) found.push({ ...place, spec, level: this });
      }
    }
    return found;
  }

  #claims(token: string) {
    return this.#mentions(token).filter(({ spec }) => spec.kind !== "decorate");
  }

  rivals(place: Place) {
    const own = this.#claims(place.token).filter((c) => c.key === place.key && c.level === this);
    const isReached = this.reached.some((each) => isAt(each, place));
    const inherited = isReached ? undefined : this.parent?.winner(place);
    const firm = own.filter(({ role }) => !role);
    return {
      inherited,
      overrides: own.filter(({ role }) => role === "override")
        .sort((a, b) => (b.rank ?? 0) - (a.rank ?? 0)),
      firm: inherited && inherited.role !== "fallback" ? [inherited, ...firm] : firm,
      fallbacks: own.filter(({ role }) => role === "fallback"),
    };
  }

  winner(place: Place): Claim | undefined {
    const { overrides, firm, fallbacks, inherited } = this.rivals(place);
    return overrides[0] ?? firm[0] ?? fallbacks[0] ?? inherited;
  }

  /** Whatever fills the owning place of a binding, decorators and all, fills its other places. */
  #fill(place: Place): Filler {
    const { spec, level } = this.winner(place)!;
    const [owner] = spec.places;
    return this.#mentions(place.token)
      .filter((each) => each.spec.kind === "decorate" && each.key === place.key)
      .reduce<Filler>(
        (inner, each) => ({ spec: each.spec, level: each.level, inner, wonIn: level }),
        isAt(owner, place) ? { spec, level } : this.#fill(owner),
      );
  }

  /** What fills a token of any kind, in order. */
  fillers(token: string): (Place & Filler)[] {
    const claims = this.#claims(token).sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
    const all = claims.filter(({ role }) => role !== "override").map((claim) => {
      const [owner] = claim.spec.places;
      return isSet(owner.token) ? claim : { ...claim, ...this.#fill(isSet(token) ? owner : claim) };
    });
    // A binding is in a set once, however many memberships it takes over.
    const keys = all.map((each) => isSet(token) ? layers(each)[0].spec : each.key);
    return all.filter((_, i) => keys.indexOf(keys[i]) === i);
  }

  /** The bindings in sight that nothing has replaced, and their decorators. */
  standing(): Filler[] {
    const places = this.lineage.flatMap(({ specs }) => specs).flatMap(({ places }) => places);
    const tokens = new Set(places.map(({ token }) => token));
    const all = [...tokens].flatMap((token) => this.fillers(token)).flatMap(layers);
    return [...new Map(all.map((each) => [each.spec, each])).values()];
  }

  /** The tokens for whose lack `need` cannot be met, for a consumer that `declarer` lists. */
  lacks(need: Need, declarer: Level = this): string[] {
    if (typeof need === "string") {
      return isSet(need) || isMap(need) || this.winner({ token: need }) ? [] : [need];
    }
    if (need.kind === "optional" || need.kind === "disposalSignal") return [];
    if (need.kind === "scope") {
      const isInherited = (use: string) => !new Level(need.specs).winner({ token: use });
      return need.uses.filter(isInherited).flatMap((use) => declarer.lacks(use));
    }
    const lacks = this.lacks(need.dep, declarer);
    return lacks.length && need.kind === "firstOf" ? this.lacks(need.otherwise, declarer) : lacks;
  }

  has(need: Need, declarer: Level = this): boolean {
    return !this.lacks(need, declarer).length;
  }

  /** What `need` comes to once `optional` and `firstOf` have chosen. */
  choose(need: Need, declarer: Level): Need | undefined {
    if (typeof need === "string") return need;
    if (need.kind !== "optional" && need.kind !== "firstOf") return need;
    if (this.has(need.dep, declarer)) return this.choose(need.dep, declarer);
    return need.kind === "firstOf" ? this.choose(need.otherwise, declarer) : undefined;
  }

  /** Whether `token` is an alias, at any remove, of an optional that nothing binds. */
  isAbsent(token: string): boolean {
    const [{ spec, level }] = this.fillers(token);
    if (spec.kind !== "alias") return false;
    const target = this.choose(spec.needs[0], level);
    if (typeof target !== "string") return target === undefined;
    return !isSet(target) && !isMap(target) && this.isAbsent(target);
  }

  /** The resolver that holds the one result of `filler`, or nothing if each request gets its own. */
  keeper({ spec, level, inner, wonIn }: Filler, seen: Spec[] = []): Level | undefined {
    if (spec.kind === "transient" || seen.includes(spec)) return;
    if (spec.source) {
      const [imported] = spec.source.fillers(spec.places[0].token);
      return spec.source.keeper(imported) && level;
    }
    if (spec.kind === "alias") {
      const target = this.choose(spec.needs[0], level);
      if (target === undefined) return level;
      // Collections and functions are made for each consumer.
      if (typeof target !== "string" || isSet(target) || isMap(target)) return;
      [inner] = this.fillers(target);
    }
    if (!inner) return level;
    const below = this.keeper(inner, [...seen, spec]);
    return below && this.lineage.findLast((each) => [below, level, wonIn].includes(each));
  }

  /** The resolver from which `filler` takes its dependencies when this one is asked. */
  home(filler: Filler): Level {
    return filler.spec.kind === "alias" ? this : this.keeper(filler) ?? this;
  }
}
