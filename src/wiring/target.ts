// The functions that say where a binding's result goes.

import { show, wrongArgument } from "./arguments.ts";
import {
  createPlace,
  FALLBACK,
  OVERRIDE,
  type PlaceData,
  type Spread,
  toSinglePlace,
} from "./place.ts";
import { AT_START, isToken, type MapToken, type SetToken, toToken } from "./token.ts";
import type { Literal } from "./types/inference.ts";

/**
 * One place that a binding can fill with a `T`: a token, a set element or a map entry. `Role` tells
 * the compile-time check whether it is a plain binding, a fallback or an override.
 *
 * @category Targets
 */
export interface Place<T, Name extends string = string, Role extends string = string> {
  /** What sort of place this is. */
  readonly kind: "token" | "place";
  /** @ignore For the compiler only; absent at run time. */
  readonly "~takes"?: {
    readonly accept: (value: T) => void;
    readonly name: Name;
    readonly role: Role;
  };
}

/**
 * Where a binding's result goes: one place, or a list of places, which may hold further lists.
 *
 * @category Targets
 */
export type Target<T> = Place<T> | readonly (Place<T> | readonly Place<T>[])[];

/**
 * Options for a contribution to a set.
 *
 * @category Targets
 */
export interface SetOptions {
  /** Sorts the set, lowest first. The default is 0, and equal orders keep the order of the list. */
  readonly order?: number;
}

function marked(place: PlaceData, rank: number): PlaceData {
  return { ...place, rank };
}

function member(call: string, set: unknown, options?: SetOptions, spread?: Spread): PlaceData {
  const token = toToken(set, `call ${call}`, "the first argument", "set");
  const order = options?.order ?? 0;
  if (typeof order !== "number" || Number.isNaN(order)) {
    throw wrongArgument(`contribute to ${show(token.name)}`, "order", "a number", order);
  }
  return createPlace(token, undefined, order, spread);
}

/**
 * Targets one element of a set.
 *
 * @category Targets
 * @example
 * ```ts
 * import { createResolver, intoSet, token, value } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Steps = token("Steps").setOf<string>();
 * const app = createResolver([
 *   value(intoSet(Steps), "render"),
 *   value(intoSet(Steps, { order: -1 }), "log"),
 * ]);
 * assertEquals([...app.get(Steps)], ["log", "render"]);
 * ```
 */
export function intoSet<T, N extends string>(
  set: SetToken<T, N>,
  options?: SetOptions,
): Place<T, Literal<N>, "plain"> {
  return member("intoSet", set, options);
}

/**
 * Targets a set with each element of an iterable.
 *
 * @category Targets
 * @example
 * ```ts
 * import { allIntoSet, createResolver, token, value } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Ports = token("Ports").setOf<number>();
 * const app = createResolver([value(allIntoSet(Ports), [80, 443])]);
 * assertEquals([...app.get(Ports)], [80, 443]);
 * ```
 */
export function allIntoSet<T, N extends string>(
  set: SetToken<T, N>,
  options?: SetOptions,
): Place<Iterable<T>, Literal<N>, "plain"> {
  return member("allIntoSet", set, options, elementsOf);
}

/**
 * Makes `start()` build a binding, even if nothing depends on it. Such a binding is called a step.
 *
 * Steps start from the lowest `order` to the highest, and the default is 0. `start()` waits for a
 * step that is an `asyncSingleton` before it begins a higher order. It does not wait for a promise
 * that any other step returns, so such a step can run a loop in the background.
 *
 * @category Targets
 * @example
 * ```ts
 * import { atStart, createResolver, singleton } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const log: string[] = [];
 * await using app = createResolver([singleton(atStart(), [], () => log.push("Started"))]);
 * await app.start();
 * assertEquals(log, ["Started"]);
 * ```
 */
export function atStart(options: SetOptions = {}): Place<unknown, "atStart", "plain"> {
  if (typeof options !== "object" || !options || Array.isArray(options) || "kind" in options) {
    const hint = isToken(options) ? "list both targets, as in [Token, atStart()]" : undefined;
    throw wrongArgument(
      "call atStart",
      "the options",
      "an object such as { order }",
      options,
      hint,
    );
  }
  return member("atStart", AT_START, options);
}

/**
 * Targets one entry of a map.
 *
 * @category Targets
 * @example
 * ```ts
 * import { createResolver, intoMap, token, value } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Ports = token("Ports").mapOf<string, number>();
 * const app = createResolver([value(intoMap(Ports, "http"), 80)]);
 * assertEquals(app.get(Ports).get("http"), 80);
 * ```
 */
export function intoMap<K, V, N extends string>(
  map: MapToken<K, V, N>,
  key: NoInfer<K>,
): Place<V, Literal<N>, "plain"> {
  return createPlace(toToken(map, "call intoMap", "the first argument", "map"), key);
}

/**
 * Targets a token or map entry only if nothing else binds it.
 *
 * @category Targets
 * @example
 * ```ts
 * import { createResolver, fallback, token, value } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = token("Port").of<number>();
 * assertEquals(createResolver([value(fallback(Port), 80), value(Port, 8080)]).get(Port), 8080);
 * ```
 */
export function fallback<T, N extends string>(
  target: Place<T, N, "plain">,
): Place<T, N, `fallback ${N}`> {
  return marked(toSinglePlace(target, "call fallback", "the argument"), FALLBACK);
}

// All the signatures have the type parameters of `fallback`, so that a union of the two can be
// called.

/**
 * Replaces an override, as a test must where the application has already replaced a library's
 * binding.
 *
 * @category Targets
 */
export function override<T, N extends string>(
  target: Place<T, N, `override ${N}`>,
): Place<T, N, `override ${N}` | `override override ${N}`>;
/**
 * Each further `override(…)` around a target wins over the level before it. The compile-time check
 * distinguishes only the first three levels.
 *
 * @category Targets
 */
export function override<T, N extends string>(
  target: Place<T, N, `override ${string}`>,
): Place<T, N, `override ${N}` | `override override ${N}` | `override override override ${N}`>;
/**
 * Replaces the binding of a token or map entry. That binding may be anywhere in the list, even
 * inside a `scope(…)`. A child's override wins over an ancestor's override, but it does not change
 * the dependencies of an ancestor's singleton.
 *
 * @category Targets
 * @example
 * ```ts
 * import { createResolver, override, token, value } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = token("Port").of<number>();
 * assertEquals(createResolver([value(override(Port), 0), value(Port, 80)]).get(Port), 0);
 * ```
 */
export function override<T, N extends string>(
  target: Place<T, N, "plain">,
): Place<T, N, `override ${N}`>;
export function override(target: unknown): PlaceData {
  const place = target as PlaceData | undefined;
  if (place?.kind === "place" && place.rank >= OVERRIDE) return marked(place, place.rank + 1);
  return marked(toSinglePlace(target, "call override", "the argument"), OVERRIDE);
}

/**
 * An iterator gives its elements only once, but a set may be built many times. So the elements are
 * kept here. An iterator that has thrown is kept with `undefined`.
 */
const drained = /* @__PURE__ */ new WeakMap<object, unknown[] | undefined>();

/** The elements that a result adds through `allIntoSet`. */
function elementsOf(value: unknown): Iterable<unknown> {
  const iterable = value as Iterable<unknown> & Partial<Iterator<unknown>>;
  if (typeof iterable?.[Symbol.iterator] !== "function") {
    throw new TypeError(`allIntoSet needs an iterable, but got ${show(value)}`);
  }
  if (!iterable.next) return iterable;
  if (!drained.has(iterable)) {
    // Entered first, so that it is known even if it throws.
    drained.set(iterable, undefined);
    drained.set(iterable, [...iterable]);
  }
  const elements = drained.get(iterable);
  if (elements) return elements;
  throw new TypeError("its iterator has thrown, and cannot start again");
}
