// Builds values from nodes, without waiting for anything.

import type { Node } from "../plan/node.ts";
import { show } from "../wiring/arguments.ts";
import { caller, firstCall, type Maker } from "./call.ts";
import {
  BUILDING,
  DISPOSED,
  DISPOSING,
  EMPTY,
  type Frame,
  GONE,
  homeOf,
  type Import,
  isOpen,
  phaseOf,
} from "./frame.ts";
import { keep } from "./ownership.ts";
import { failure, refuse } from "./resolve_error.ts";
import { readAsync } from "./start.ts";

/** How many singletons' factories are on the call stack. */
export let building = 0;

export const ASKS_FOR_ITSELF = "asks for itself while it is being built";
export const UNREACHABLE = "is out of reach, as its resolver is disposed";

/** The value of `node`, as `frame` sees it. */
export function read(node: Node, frame: Frame): unknown {
  // Small enough to inline, so a value or a built singleton costs no call.
  const value = node.value;
  if (value !== undefined) return value;
  return node.slot < 0 ? make(node, frame) : instance(node, homeOf(node, frame));
}

function make(node: Node, frame: Frame): unknown {
  try {
    // Once disposal begins, the arguments of a bound factory may be gone.
    const { bound } = node;
    if (bound !== undefined && isOpen(frame)) return bound();
    return ((node.make ??= maker(node)) as Maker)(frame);
  } catch (error) {
    throw failure(node, error);
  }
}

/** Decides once, at its first use, how a node is built. */
function maker(node: Node): Maker {
  switch (node.kind) {
    case "value":
      return () => undefined;
    case "singleton":
    case "asyncSingleton":
      return caller(node);
    case "transient":
    case "alias":
      return (frame) => firstCall(node, frame);
    case "set":
    case "map":
      return (frame) => collect(node, frame);
    case "import": {
      const source = node.recipe!.source as Import;
      return () => {
        if (!isOpen(source.frame)) throw refuse(source.node, UNREACHABLE);
        return read(source.node, source.frame);
      };
    }
    default:
      return (frame) => defer(node.kind, node.deps[0]!, frame);
  }
}

/** Calls a singleton's factory, and marks its slot meanwhile. */
export function build(node: Node, home: Frame): unknown {
  if (phaseOf(home) >= DISPOSING) throw refuse(node, UNREACHABLE);
  home.slots[node.slot] = BUILDING;
  building++;
  try {
    return make(node, home);
  } finally {
    building--;
    home.slots[node.slot] = EMPTY;
  }
}

function instance(node: Node, home: Frame): unknown {
  const kept = home.slots[node.slot];
  if (kept === BUILDING) throw refuse(node, ASKS_FOR_ITSELF);
  if (kept === GONE) throw refuse(node, UNREACHABLE);
  if (kept !== EMPTY) return kept;
  if (node.kind === "asyncSingleton") {
    throw refuse(node, "is async and has not started: use getAsync, or await start() first");
  }
  const built = build(node, home);
  keep(node, home, built);
  return built;
}

/** Makes a new set or map, so that no consumer sees what another does to its own. */
function collect(node: Node, frame: Frame): unknown {
  const { deps, collection } = node;
  const { places } = collection!;
  if (node.kind === "map") {
    const map = new Map();
    for (let i = 0; i < deps.length; i++) map.set(places[i]!.key, read(deps[i]!, frame));
    return map;
  }
  const set = new Set();
  for (let i = 0; i < deps.length; i++) {
    const value = read(deps[i]!, frame);
    if (places[i]!.spread) addAll(set, value, deps[i]!);
    else set.add(value);
  }
  return set;
}

/** The elements of iterators, which give them once but may be asked for them again. */
const drained = new WeakMap<object, unknown[]>();

function addAll(set: Set<unknown>, value: unknown, from: Node): void {
  let elements = value as Iterable<unknown> & Partial<Iterator<unknown>>;
  try {
    if (typeof elements?.[Symbol.iterator] !== "function") {
      throw new TypeError(`allIntoSet needs an iterable, but got ${show(value)}`);
    }
    if (elements.next) {
      if (!drained.has(elements)) drained.set(elements, [...elements]);
      elements = drained.get(elements)!;
    }
    for (const element of elements) set.add(element);
  } catch (error) {
    throw failure(from, error);
  }
}

function provide(node: Node, frame: Frame): () => unknown {
  return () => {
    if (phaseOf(frame) === DISPOSED) throw refuse(node, UNREACHABLE);
    return read(node, frame);
  };
}

function defer(kind: Node["kind"], node: Node, frame: Frame): unknown {
  if (kind === "provider") return provide(node, frame);
  if (kind === "asyncProvider") return () => readAsync(node, frame, DISPOSED);
  if (kind === "providerMap") {
    const { places } = node.collection!;
    return new Map(node.deps.map((entry, i) => [places[i]!.key, provide(entry, frame)]));
  }
  const get = provide(node, frame);
  let value: unknown = EMPTY;
  return () => value === EMPTY ? value = get() : value;
}
