// deno-lint-ignore-file no-explicit-any
// Turns the plain data of `graph_model.ts` into the resolver's own bindings.

import * as sheaf from "@sheaf/sheaf";
import { AT_START, inputsOf, type Need, type Place, type Spec } from "./graph_model.ts";
import type { Run } from "./interpreter.ts";

export const PLAIN = ["P0", "P1", "P2", "P3", "P4"];
export const SETS = ["S0", "S1"];
export const MAPS = ["M0"];
export const TOKENS: Record<string, any> = Object.fromEntries([
  ...PLAIN.map((name) => [name, sheaf.token(name).of()]),
  ...SETS.map((name) => [name, sheaf.token(name).setOf()]),
  ...MAPS.map((name) => [name, sheaf.token(name).mapOf()]),
]);

/** What bindings are made with: their factory, and the resolver that imports defer to. */
export type Kit = { run: Run; source?: sheaf.Resolver };

export function toDependency(need: Need, kit: Kit): any {
  if (typeof need === "string") return TOKENS[need];
  if (need.kind === "disposalSignal") return sheaf.disposalSignal();
  if (need.kind === "scope") {
    const uses = need.uses.map((use) => TOKENS[use]);
    return sheaf.scope(toInputs(need.specs), toBindings(need.specs, kit), uses);
  }
  const dep = toDependency(need.dep, kit);
  if (need.kind === "firstOf") return sheaf.firstOf(dep, toDependency(need.otherwise, kit));
  return (sheaf[need.kind] as any)(dep);
}

function toTarget({ token, key, role, rank = 0, order, spread }: Place): any {
  if (token === AT_START) return sheaf.atStart({ order });
  const own = TOKENS[token];
  if (own.kind === "set") return (spread ? sheaf.allIntoSet : sheaf.intoSet)(own, { order });
  let place = own.kind === "map" ? sheaf.intoMap(own, key) : own;
  for (let i = 0; role === "override" && i < rank; i++) place = sheaf.override(place);
  return role ? (sheaf[role] as any)(place) : place;
}

export const toInputs = (specs: Spec[]) => inputsOf(specs).map(({ places }) => toTarget(places[0]));

export function toBindings(specs: Spec[], kit: Kit): sheaf.Bindings {
  return specs.map((spec) => {
    const target = spec.places.map(toTarget);
    const deps = spec.needs.map((need) => toDependency(need, kit));
    const factory = (...args: unknown[]) => kit.run(spec, args);
    if (spec.kind === "input") return null;
    if (spec.kind === "import") return sheaf.importFrom(kit.source!, target);
    const bind = sheaf[spec.kind] as any;
    if (spec.kind === "value") return bind(target, spec.id || undefined);
    if (spec.kind === "alias") return bind(target, deps[0]);
    return bind(spec.kind === "decorate" ? target[0] : target, deps, factory);
  });
}

/** Makes factories that log their runs, and number their results. */
export function factories() {
  const log: number[] = [];
  const run: Run = ({ id }, args) => ({
    made: [id, log.push(id)],
    args,
    [Symbol.iterator]: () => [`from ${id}`, "common"].values(),
  });
  return { log, run };
}

/** A problem as the model labels it. */
export const labelOf = ({ kind, path }: sheaf.GraphError["problems"][number]) =>
  kind === "cycle" ? kind : `${kind} ${path.at(-1)}`;
