// Places as they are at run time. A *place* is one target of a binding: a token, a set element or a
// map entry. `target.ts` has the public functions that make places.

import { plain, show, type Unchecked, wrongArgument } from "./arguments.ts";
import type { BindingData } from "./binding_data.ts";
import { isToken, type TokenData } from "./token.ts";

/** The ranks of places. The highest rank wins, and each further `override(…)` adds one. */
export const FALLBACK = -1;
export const PLAIN = 0;
export const OVERRIDE = 1;

/** Gives the elements that a result adds to a set. */
export type Spread = (result: unknown) => Iterable<unknown>;

export interface PlaceData {
  readonly kind: "place";
  readonly token: TokenData;
  readonly rank: number;
  /** In a map, the entry's key. */
  readonly key: unknown;
  /** In a set, the number by which elements are sorted. */
  readonly order: number;
  /** For `allIntoSet`, the function that gives the elements of the binding's result. */
  readonly spread: Spread | undefined;
}

export type Places = readonly [PlaceData, ...PlaceData[]];

export function isNonEmpty<T>(list: readonly T[]): list is readonly [T, ...T[]] {
  return list.length > 0;
}

export function createPlace(
  token: TokenData,
  key?: unknown,
  order = 0,
  spread?: Spread,
): PlaceData {
  return { kind: "place", token, rank: PLAIN, key, order, spread };
}

/** Returns the place that `value` stands for. */
function toPlace(value: unknown, attempt: string, position: string): PlaceData {
  const kind = (value as Unchecked)?.kind;
  if (kind === "token") return createPlace(value as TokenData);
  if (kind === "place") return value as PlaceData;
  let hint: string | undefined;
  if (isToken(value)) {
    hint = kind === "set" ? "contribute to it with intoSet" : "name an entry with intoMap";
  }
  // This finds `value(atStart, …)`, where the call is forgotten. A minifier renames the function,
  // but keeps the string "atStart" in its source. A user's function that calls `atStart` matches
  // too.
  const isAtStart = typeof value === "function" &&
    Function.prototype.toString.call(value).includes("atStart");
  if (isAtStart) hint = "call it";
  throw wrongArgument(attempt, position, "a plain token or a place", value, hint);
}

/** Returns the places that a target lists. */
export function toPlaces(target: unknown, attempt: string): Places {
  if (!Array.isArray(target)) return [toPlace(target, attempt, "the target")];
  const places = [...target].flat(Infinity)
    .map((place, i) => toPlace(place, attempt, `the target at index ${i}`));
  if (isNonEmpty(places)) return places;
  throw new TypeError(`Cannot ${attempt}: the list of targets is empty`);
}

/** Returns the place of a plain token or an `intoMap` entry that has no mark yet, or throws. */
export function toSinglePlace(value: unknown, attempt: string, position: string): PlaceData {
  const expected = "a token or a map entry";
  const hintFor = ({ name }: TokenData) =>
    `to name one member, bind it to [Member, intoSet(${plain(name)})], and pass Member here`;
  if (isToken(value) && value.kind === "set") {
    throw wrongArgument(attempt, position, expected, value, hintFor(value));
  }
  const hint = hintForBinding(value, attempt);
  if (hint) throw wrongArgument(attempt, position, expected, value, hint);
  const place = toPlace(value, attempt, position);
  if (place.token.kind !== "set" && place.rank === PLAIN) return place;
  const found = place.rank === PLAIN
    ? `a set contribution (${hintFor(place.token)})`
    : `already marked ${showRank(place)}`;
  throw new TypeError(
    `Cannot ${attempt}: ${position} must be ${expected}, but ${showPlace(place)} is ${found}`,
  );
}

/** The functions that bind a target which `override` or `fallback` can mark. */
const MARKABLE = ["value", "singleton", "asyncSingleton", "transient", "alias"];

/**
 * The hint for a binding, or a module's result, that stands where its target belongs, as in
 * `override(value(Url, "x"))`.
 */
function hintForBinding(value: unknown, attempt: string): string | undefined {
  const first: unknown = Array.isArray(value) ? value[0] : value;
  if ((first as Unchecked)?.kind !== "binding") return;
  const { lifetime, places } = first as BindingData;
  const owner = MARKABLE.includes(lifetime) && ownerOf(places);
  if (!owner || owner.rank >= OVERRIDE) return;
  const target = showTarget(owner);
  if (attempt === "call without") return "spread the bindings, as in without(all, ...module())";
  if (attempt === "call decorate") return `pass the binding's target, as in decorate(${target}, …)`;
  const mark = attempt === "call override" ? "override" : "fallback";
  return `mark the binding's target, as in ${lifetime}(${mark}(${target}), …)`;
}

/**
 * A binding's owning place: its first token, or else its first map entry. Whatever replaces the
 * binding there takes over its other places too. A binding that is only in sets has none.
 */
export function ownerOf(places: Places): PlaceData | undefined {
  return places.find(({ token }) => token.kind === "token") ??
    places.find(({ token }) => token.kind === "map");
}

/** The place by which messages name a binding. */
export function mainPlace(places: Places): PlaceData {
  return ownerOf(places) ?? places[0];
}

/** A place as messages write it: `Db`, or `Exporters["csv"]`. */
export function showPlace({ token, key }: PlaceData): string {
  return plain(token.name) + (token.kind === "map" ? `[${show(key)}]` : "");
}

/** A token or a map entry as a program names it. */
export function showTarget({ token, key }: PlaceData): string {
  return token.kind === "map" ? `intoMap(${plain(token.name)}, ${show(key)})` : plain(token.name);
}

/** The mark of a place whose rank is not `PLAIN`. */
export function showRank({ rank }: PlaceData): string {
  return rank === FALLBACK ? "fallback" : "override";
}
