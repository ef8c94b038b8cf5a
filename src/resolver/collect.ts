import type { Node } from "../plan/node.ts";
import { show } from "../wiring/arguments.ts";
import { read } from "./build.ts";
import type { Maker } from "./call.ts";
import { failure } from "./resolve_error.ts";

/** Makes a new set or map on each call, so that no consumer sees what another does to its own. */
export function collector({ kind, deps, collection }: Node): Maker {
  const { places } = collection!;
  if (kind === "map") {
    return (frame) => {
      const map = new Map();
      for (let i = 0; i < deps.length; i++) map.set(places[i]!.key, read(deps[i]!, frame));
      return map;
    };
  }
  return (frame) => {
    const set = new Set();
    for (let i = 0; i < deps.length; i++) {
      const value = read(deps[i]!, frame);
      if (places[i]!.spread) addAll(set, value, deps[i]!);
      else set.add(value);
    }
    return set;
  };
}

/** The elements of iterators, which give them once but may be asked again. One that threw has none. */
const drained = new WeakMap<object, unknown[] | undefined>();

function elementsOf(value: unknown): Iterable<unknown> {
  const iterable = value as Iterable<unknown> & Partial<Iterator<unknown>>;
  if (typeof iterable?.[Symbol.iterator] !== "function") {
    throw new TypeError(`allIntoSet needs an iterable, but got ${show(value)}`);
  }
  if (!iterable.next) return iterable;
  if (!drained.has(iterable)) drained.set(iterable, undefined).set(iterable, [...iterable]);
  const elements = drained.get(iterable);
  if (elements) return elements;
  throw new TypeError("its iterator has thrown, and cannot start again");
}

function addAll(set: Set<unknown>, value: unknown, from: Node): void {
  try {
    for (const element of elementsOf(value)) set.add(element);
  } catch (error) {
    throw failure(from, error);
  }
}
