// "An override replaces a binding wherever that stands in the list, inside a `scope(…)` too." This
// rewrites a list so that each override is listed where it counts. The other rules then apply as ever.

import { isAt, isSet, Level, type Need, type Place, type Spec } from "./graph_model.ts";

/** An override of a resolver around a scope. The generated ones override their first place alone. */
interface Outer {
  spec: Spec;
  /** The list that it is written in. */
  list: Spec[];
  /** Whether its own resolver binds the place too. */
  staysToo: boolean;
  hasReached?: boolean;
}

const isOverride = ({ places }: Spec) => places[0].role === "override";

/** The bindings of `place` that an override could replace. */
const bindingsOf = (place: Place, specs: Spec[]) =>
  specs.filter(({ kind }) => kind !== "decorate").flatMap((spec) =>
    spec.places.filter((each) => isAt(each, place) && each.role !== "override")
      .map(({ role }) => ({ spec, isFallback: role === "fallback" }))
  );

/** Of duplicates, none has replaced another. */
function isReplaced(spec: Spec, level: Level) {
  const [place] = spec.places;
  if (spec.kind === "decorate" || isSet(place.token)) return false;
  const { overrides, firm, fallbacks } = level.rivals(place);
  const equals = place.role === "override"
    ? overrides.filter(({ rank }) => rank === place.rank)
    : place.role
    ? overrides.length + firm.length ? [] : fallbacks
    : firm;
  return equals.length < 2 && level.winner(place)!.spec !== spec;
}

/** The resolver that `list` makes under `parent`. */
export function levelOf(list: Spec[], parent?: Level, outers: Outer[] = []): Level {
  const above = parent?.lineage.flatMap(({ specs }) => specs) ?? [];
  const own = list.filter(isOverride).map((spec): Outer => ({
    spec,
    list,
    staysToo: bindingsOf(spec.places[0], [...above, ...list]).length > 0,
  }));

  const listedHere: Spec[] = [];
  const reached: Place[] = [];
  for (const outer of outers) {
    const [place] = outer.spec.places;
    const isFirmAbove = bindingsOf(place, above).some(({ isFallback }) => !isFallback);
    const here = bindingsOf(place, list);
    const firm = here.filter(({ isFallback }) => !isFallback);
    if (!isFirmAbove && firm.length === 1) reached.push(place);
    // A fallback that something has already replaced is gone.
    const standing = firm.length || isFirmAbove || outer.staysToo ? firm : here;
    if (standing.every(({ spec }) => spec.kind === "input")) continue;
    outer.hasReached = true;
    const nearest = [...outers, ...own].findLast(({ spec }) => isAt(spec.places[0], place))!;
    if (nearest.list !== outer.list) continue;
    const places = outer.staysToo ? [place] : outer.spec.places;
    listedHere.push({ ...outer.spec, places, written: outer });
  }

  const make = (leaving: Outer[]) => {
    const kept = list.filter((spec) => !leaving.some((each) => each.spec === spec));
    const specs = [...kept.map((spec) => ({ ...spec, written: { spec, list } })), ...listedHere];
    const level = new Level(specs.map((spec) => ({ ...spec })), parent, reached);
    for (const spec of level.specs.filter((spec) => !isReplaced(spec, level))) {
      const passing = [...outers, ...own].filter((each) => each.spec !== spec.written!.spec);
      spec.needs = spec.needs.map((need) => reachInto(need, level, passing));
    }
    return level;
  };
  const leaving = own.filter(({ staysToo }) => !staysToo);
  const level = make(leaving);
  const isEachUsed = leaving.every(({ hasReached }) => hasReached);
  return isEachUsed ? level : make(leaving.filter(({ hasReached }) => hasReached));
}

/** `need`, with the overrides listed in the scope that it comes to. */
export function reachInto(need: Need, level: Level, outers: Outer[] = []): Need {
  if (typeof need === "string" || need.kind === "disposalSignal") return need;
  if (need.kind === "providerMap") return need;
  if (need.kind === "scope") {
    const { specs, reached } = levelOf(need.specs, level, outers);
    // A use is met by the list as it is written, even by an override that goes on to a deeper scope.
    const uses = need.uses.filter((token) => !new Level(need.specs).winner({ token }));
    return { ...need, specs, reached, uses };
  }
  if (need.kind === "firstOf" && !level.has(need.dep)) {
    return { ...need, otherwise: reachInto(need.otherwise, level, outers) };
  }
  if (need.kind === "optional" && !level.has(need.dep)) return need;
  return { ...need, dep: reachInto(need.dep, level, outers) };
}
