// What the rules of wiring find wrong with a graph.

import {
  type Claim,
  type Filler,
  isAt,
  isMap,
  isSet,
  Level,
  type Need,
  type Place,
  type Spec,
} from "./graph_model.ts";

export interface Fault {
  label: string;
  /** The missing place, or the bindings of the knot. */
  about?: (string | Spec)[];
  /** A binding of `level` whose removal helps to mend it. */
  culprit: Spec;
  level: Level;
}

export const isConflict = (label: string) => !/^(missing|cycle)/.test(label);

export function mend({ culprit, level }: Fault) {
  const { spec, list } = culprit.written ?? { spec: culprit, list: level.specs };
  list.splice(list.indexOf(spec), 1);
}

/** How many bindings make `claims`, if a replaced one counts as its replacement. */
function count(claims: Claim[], level: Level): number {
  const heirs = claims.map((claim) => {
    const [owner] = claim.spec.places;
    if (isAt(owner, claim)) return claim.spec;
    const holder = level.winner(owner)!;
    const isEqual = holder.role === owner.role && claim.level.lineage.includes(holder.level) &&
      (holder.role !== "override" || holder.rank === owner.rank);
    return isEqual ? claim.spec : holder.spec;
  });
  return new Set(heirs).size;
}

/** The places that the bindings of `level` disagree about. */
export function conflicts(level: Level): Fault[] {
  const faults = new Map<string, Fault>();
  for (const culprit of level.specs.filter(({ kind }) => kind !== "decorate")) {
    for (const place of culprit.places.filter(({ token }) => !isSet(token))) {
      const { overrides, firm, fallbacks, inherited } = level.rivals(place);
      const add = (kind: string) => {
        const label = `${kind} ${place.token}`;
        faults.set(label + place.key, { label, culprit, level });
      };
      const standing = firm.length + overrides.length ? [] : fallbacks;
      const ranks = overrides.map(({ rank }) => overrides.filter((each) => each.rank === rank));
      if ([firm, standing, ...ranks].some((claims) => count(claims, level) > 1)) {
        add(isMap(place.token) ? "duplicate-key" : "duplicate");
      }
      if (!firm.length && !fallbacks.length && !inherited) add("unused-override");
    }
  }
  return [...faults.values()];
}

/** The bindings of `level` itself whose needs count. */
function consumersOf(level: Level): Spec[] {
  const standing = level.standing().map(({ spec }) => spec);
  return level.specs.filter((spec) => spec.kind === "decorate" || standing.includes(spec));
}

function missing(level: Level, consumers: Spec[]): Fault[] {
  return consumers.flatMap((culprit) => {
    const lacks = culprit.needs.flatMap((need) => level.lacks(need)).map((token): Place => ({
      token,
    }));
    const [target] = culprit.places;
    if (culprit.kind === "decorate" && !level.winner(target)) lacks.push(target);
    return lacks.map(({ token, key }) => {
      return { label: `missing ${token}`, about: [`${token} ${key}`], culprit, level };
    });
  });
}

/** The knots of bindings that all need each other. */
function cycles(level: Level): Fault[] {
  // What takes its dependencies from an ancestor cannot lead back here.
  const all = level.standing().filter((each) => level.home(each) === level);
  const eager = ({ spec, level: declarer, inner }: Filler) => {
    const chosen = spec.needs.map((need) => level.choose(need, declarer));
    const fillers = chosen.flatMap((need) => typeof need === "string" ? level.fillers(need) : []);
    return [...fillers, ...inner ? [inner] : []].map(({ spec }) => spec);
  };
  const edges = new Map(all.map((each) => [each.spec, new Set(eager(each))]));
  for (const found of edges.values()) {
    for (const each of found) edges.get(each)?.forEach((next) => found.add(next));
  }
  const needs = (from: Spec, to: Spec) => edges.get(from)!.has(to);
  return all.flatMap(({ spec }) => {
    const knot = all.filter((other) => needs(spec, other.spec) && needs(other.spec, spec));
    const culprit = knot.findLast((each) => each.level === level)?.spec ?? level.specs.at(-1)!;
    const about = knot.map(({ spec }) => spec.written?.spec ?? spec);
    return knot.length ? { label: "cycle", about, culprit, level } : [];
  });
}

/** Drops each fault that tells of nothing new. */
function distinct(faults: Fault[]): Fault[] {
  const told = new Set<unknown>();
  return faults.filter(({ about }) => {
    const isNew = !about || about.some((each) => !told.has(each));
    about?.forEach((each) => told.add(each));
    return isNew;
  });
}

/** The faults of the scope, if any, that `need` gives to a consumer in `level`. */
export function faultsOfNeed(need: Need, level: Level): Fault[] {
  const chosen = level.choose(need, level);
  if (typeof chosen !== "object") return [];
  if (chosen.kind === "scope") return faultsOf(new Level(chosen.specs, level, chosen.reached));
  return "dep" in chosen ? faultsOfNeed(chosen.dep, level) : [];
}

/** The conflicts of `level` or, if it has none, its other faults and those of its scopes. */
export function faultsOf(level: Level): Fault[] {
  const own = conflicts(level);
  if (own.length) return own;
  const consumers = consumersOf(level);
  const needs = consumers.flatMap(({ needs }) => needs);
  const inScopes = needs.flatMap((need) => faultsOfNeed(need, level));
  return distinct([...missing(level, consumers), ...cycles(level), ...inScopes]);
}
