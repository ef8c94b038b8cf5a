// The rules of wiring, written as directly as possible and with no care for speed. It shares no code
// with the resolver, which `graphs_test.ts` compares it with.

/** Plain tokens are named `P…`, sets `S…` and maps `M…`. */
export type Need =
  | string
  | { kind: "optional" | "provider" | "lazy"; dep: Need }
  | { kind: "providerMap"; dep: string }
  | { kind: "firstOf"; dep: Need; otherwise: Need };

export interface Place {
  token: string;
  key?: string;
  role?: "fallback" | "override";
  order?: number;
  spread?: boolean;
}

export interface Spec {
  id: number;
  level: number;
  lifetime: "value" | "singleton" | "transient" | "alias";
  /** The owner comes first, if there is one. */
  places: Place[];
  needs: Need[];
}

/** A problem, with a binding whose removal helps to mend it. */
export type Fault = { label: string; culprit: Spec };

/** A binding, and the level in which its needs are resolved. */
type Use = `${number} ${number}`;

const isSet = (token: string) => token.startsWith("S");
const isMap = (token: string) => token.startsWith("M");

export class Interpreter {
  specs: Spec[] = [];
  readonly #instances = new Map<Spec, unknown>();

  constructor(readonly run: (spec: Spec, args: unknown[]) => unknown) {}

  /** The claims on `token` that `level` sees, ancestors' first. */
  #claims(token: string, level: number) {
    return this.specs.filter((spec) => spec.level <= level).flatMap((spec) =>
      spec.places.filter((place) => place.token === token).map((place) => ({ spec, ...place }))
    );
  }

  #rivals({ token, key }: Place, level: number) {
    const own = this.#claims(token, level)
      .filter((claim) => claim.key === key && claim.spec.level === level);
    const inherited = this.#winner({ token, key }, level - 1);
    const firm = own.filter(({ role }) => !role);
    return {
      inherited,
      overrides: own.filter(({ role }) => role === "override"),
      firm: inherited && inherited.role !== "fallback" ? [inherited, ...firm] : firm,
      fallbacks: own.filter(({ role }) => role === "fallback"),
    };
  }

  /** How many bindings make `claims`, if a replaced one counts as its replacement. */
  #count(claims: (Place & { spec: Spec })[], level: number): number {
    const heirs = claims.map(({ spec, token, key }) => {
      const [owner] = spec.places;
      if (owner.token === token && owner.key === key) return spec;
      const holder = this.#winner(owner, level)!;
      return holder.role !== owner.role || holder.spec.level > spec.level ? holder.spec : spec;
    });
    return new Set(heirs).size;
  }

  #winner(place: Place, level: number): Place & { spec: Spec } | undefined {
    if (level < 0) return;
    const { overrides, firm, fallbacks, inherited } = this.#rivals(place, level);
    return overrides[0] ?? firm[0] ?? fallbacks[0] ?? inherited;
  }

  /** Whoever takes the owning place of a binding takes its other places too. */
  #heir(spec: Spec, level: number): Spec {
    const [owner] = spec.places;
    const heir = isSet(owner.token) ? spec : this.#winner(owner, level)!.spec;
    return heir === spec ? spec : this.#heir(heir, level);
  }

  /** The bindings that fill a token of any kind, in order. */
  #fillers(token: string, level: number) {
    const claims = this.#claims(token, level).sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
    const all = claims.filter(({ role }) => role !== "override").map((claim) => ({
      ...claim,
      spec: this.#heir(isSet(token) ? claim.spec : this.#winner(claim, level)!.spec, level),
    }));
    const by = isSet(token) ? "spec" : "key";
    return all.filter((claim, i) => all.findIndex((other) => other[by] === claim[by]) === i);
  }

  has(need: Need, level: number): boolean {
    return !this.#lack(need, level);
  }

  /** The token for whose lack `need` cannot be met. */
  #lack(need: Need, level: number): string | undefined {
    if (typeof need === "string") {
      return isSet(need) || isMap(need) || this.#winner({ token: need }, level) ? undefined : need;
    }
    if (need.kind === "optional") return;
    const lack = this.#lack(need.dep, level);
    return lack && need.kind === "firstOf" ? this.#lack(need.otherwise, level) : lack;
  }

  /** The bindings that must be built to meet `need`. */
  #eager(need: Need, level: number): Spec[] {
    if (typeof need === "string") return this.#fillers(need, level).map(({ spec }) => spec);
    if (need.kind !== "optional" && need.kind !== "firstOf") return [];
    if (this.has(need.dep, level)) return this.#eager(need.dep, level);
    return need.kind === "firstOf" ? this.#eager(need.otherwise, level) : [];
  }

  /** The places that the bindings of `level` disagree about. */
  conflicts(level: number): Fault[] {
    const faults = new Map<string, Fault>();
    for (const culprit of this.specs.filter((spec) => spec.level === level)) {
      for (const place of culprit.places.filter(({ token }) => !isSet(token))) {
        const { overrides, firm, fallbacks, inherited } = this.#rivals(place, level);
        const add = (kind: string) =>
          faults.set(kind + place.token + place.key, { label: `${kind} ${place.token}`, culprit });
        const standing = firm.length + overrides.length ? [] : fallbacks;
        if ([firm, overrides, standing].some((claims) => this.#count(claims, level) > 1)) {
          add(isMap(place.token) ? "duplicate-key" : "duplicate");
        }
        if (!firm.length && !fallbacks.length && !inherited) add("unused-override");
      }
    }
    return [...faults.values()];
  }

  /** The missing tokens, and the knots of cycles, of a level that has no conflicts. */
  gaps(level: number): Fault[] {
    const standing = this.specs
      .filter((spec) => spec.level <= level && this.#heir(spec, level) === spec);
    const faults = new Map<string, Fault>();
    for (const culprit of standing.filter((spec) => spec.level === level)) {
      for (const lack of culprit.needs.map((need) => this.#lack(need, level))) {
        if (lack) faults.set(lack, { label: `missing ${lack}`, culprit });
      }
    }

    const reach = (spec: Spec, asker: number, seen = new Set<Use>()) => {
      const home = spec.lifetime === "singleton" ? spec.level : asker;
      for (const dep of spec.needs.flatMap((need) => this.#eager(need, home))) {
        const use: Use = `${dep.id} ${dep.lifetime === "singleton" ? dep.level : home}`;
        if (!seen.has(use)) reach(dep, home, seen.add(use));
      }
      return seen;
    };
    const needs = (a: Spec, b: Spec) => reach(a, level).has(`${b.id} ${level}`);
    for (const spec of standing) {
      const knot = standing.filter((other) => needs(spec, other) && needs(other, spec));
      const culprit = knot.findLast((each) => each.level === level) ?? this.specs.at(-1)!;
      if (knot.length) faults.set(`${knot[0].id}`, { label: "cycle", culprit });
    }
    return [...faults.values()];
  }

  #build(spec: Spec, asker: number): unknown {
    if (spec.lifetime === "value") return spec.id || undefined;
    if (spec.lifetime === "alias") return this.get(spec.needs[0], asker);
    const make = (level: number) => this.run(spec, spec.needs.map((need) => this.get(need, level)));
    if (spec.lifetime === "transient") return make(asker);
    if (!this.#instances.has(spec)) this.#instances.set(spec, make(spec.level));
    return this.#instances.get(spec);
  }

  get(need: Need, level: number): unknown {
    if (typeof need === "string") {
      const fillers = this.#fillers(need, level);
      const values = fillers.map(({ spec }) => this.#build(spec, level));
      if (isMap(need)) return new Map(fillers.map(({ key }, i) => [key, values[i]]));
      if (!isSet(need)) return values[0];
      return new Set(values.flatMap((each, i) => fillers[i].spread ? [...each as []] : [each]));
    }
    const get = () => this.get(need.dep, level);
    let memory: unknown[] | undefined;
    switch (need.kind) {
      case "optional":
        return this.has(need.dep, level) ? get() : undefined;
      case "firstOf":
        return this.has(need.dep, level) ? get() : this.get(need.otherwise, level);
      case "provider":
        return get;
      case "lazy":
        return () => (memory ??= [get()])[0];
      case "providerMap":
        return new Map(
          this.#fillers(need.dep, level)
            .map(({ key, spec }) => [key, () => this.#build(spec, level)]),
        );
    }
  }
}
