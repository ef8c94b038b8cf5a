// Builds values from nodes, without waiting for anything.

import type { Node } from "../plan/node.ts";
import { bind, caller, type Maker } from "./call.ts";
import { bindSet, collector } from "./collect.ts";
import {
  BUILDING,
  DISPOSED,
  DISPOSING,
  EMPTY,
  type Frame,
  GONE,
  type Import,
  phaseOf,
} from "./frame.ts";
import { keep } from "./ownership.ts";
import { failure, refuse } from "./resolve_error.ts";
import { readAsync } from "./start.ts";

/** How many singletons' factories are on the call stack. */
export let building = 0;

export const ASKS_FOR_ITSELF = "asks for itself while it is being built";
export const UNREACHABLE = "is out of reach, as its resolver is disposed";

/** Builds a node that is no singleton, as `frame` sees it. */
export function build(node: Node, frame: Frame): unknown {
  try {
    // Once disposal begins, the arguments of a bound factory may be gone.
    const { bound } = node;
    if (bound !== undefined && frame.isOpen()) return bound();
    if (node.make !== undefined) return (node.make as Maker)(frame);
    node.make = maker(node);
    const result = (node.make as Maker)(frame);
    node.bound = node.kind === "set" ? bindSet(node) : bind(node);
    return result;
  } catch (error) {
    throw failure(node, error);
  }
}

/** Decides once, at its first use, how a node is built. */
function maker(node: Node): Maker {
  switch (node.kind) {
    case "value":
      return () => undefined;
    case "transient":
    case "alias":
      return caller(node);
    case "set":
    case "map":
      return collector(node);
    case "import": {
      const source = node.recipe!.source as Import;
      return provide(source.node, source.frame);
    }
    default:
      return (frame) => defer(node.kind, node.deps[0]!, frame);
  }
}

/** Throws if a singleton may be neither read nor built. */
function assertUsable(node: Node, home: Frame, isStarting: boolean): void {
  const kept = home.slots[node.slot];
  if (kept === BUILDING) throw refuse(node, ASKS_FOR_ITSELF);
  if (kept === GONE || kept === EMPTY && phaseOf(home) >= DISPOSING) {
    throw refuse(node, UNREACHABLE);
  }
  if (kept === EMPTY && node.kind === "asyncSingleton" && !isStarting) {
    throw refuse(node, "is async and has not started: use getAsync, or await start() first");
  }
}

/**
 * Gives a singleton's instance, and builds it if need be. Whoever is starting an async one gets its
 * factory's result, to await and keep. This does not call `build`: a long chain needs the stack.
 */
export function readSingleton(node: Node, home: Frame, isStarting: boolean): unknown {
  let result = home.slots[node.slot];
  // Each stand-in for an instance is a symbol, so one test passes over them all.
  if (typeof result !== "symbol") return result;
  assertUsable(node, home, isStarting);
  if (result !== EMPTY) return result;
  home.slots[node.slot] = BUILDING;
  building++;
  try {
    result = ((node.make ??= caller(node)) as Maker)(home);
    if (!isStarting) keep(node, home, result);
    return result;
  } catch (error) {
    throw failure(node, error);
  } finally {
    building--;
    if (home.slots[node.slot] === BUILDING) home.slots[node.slot] = EMPTY;
  }
}

function provide(node: Node, frame: Frame): () => unknown {
  const get = () => {
    if (phaseOf(frame) === DISPOSED) throw refuse(node, UNREACHABLE);
    return frame.read(node);
  };
  // Most calls are for a built singleton, and this much is small enough for a caller to inline.
  return () => node.value !== undefined && frame.isOpen() ? node.value : get();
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
