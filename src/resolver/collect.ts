import type { Node } from "../plan/node.ts";
import type { Maker } from "./call.ts";
import { failure } from "./resolve_error.ts";

/** Makes a new set or map on each call, so that no consumer sees what another does to its own. */
export function collector({ kind, deps, collection }: Node): Maker {
  const { places } = collection!;
  if (kind === "map") {
    return (frame) => {
      const map = new Map();
      for (let i = 0; i < deps.length; i++) map.set(places[i]!.key, frame.read(deps[i]!));
      return map;
    };
  }

  // A function of its own, because its loop would enlarge each stack frame of a long chain.
  function addAll(set: Set<unknown>, value: unknown, index: number): void {
    try {
      for (const element of places[index]!.spread!(value)) set.add(element);
    } catch (error) {
      throw failure(deps[index]!, error);
    }
  }

  return (frame) => {
    const set = new Set();
    for (let i = 0; i < deps.length; i++) {
      const value = frame.read(deps[i]!);
      if (places[i]!.spread) addAll(set, value, i);
      else set.add(value);
    }
    return set;
  };
}

/** Binds a set to its contributions, if each is one element with a lasting value or a bound factory. */
export function bindSet({ deps, collection }: Node): (() => Set<unknown>) | undefined {
  if (collection!.places.some(({ spread }) => spread)) return;
  if (deps.some(({ value, bound }) => value === undefined && !bound)) return;
  const makers = deps.map(({ value, bound }) => bound ?? (() => value));
  return () => {
    const set = new Set();
    for (let i = 0; i < makers.length; i++) {
      const make = makers[i]!;
      try {
        set.add(make());
      } catch (error) {
        throw failure(deps[i]!, error);
      }
    }
    return set;
  };
}
