// The maps that a plan keeps its bindings in.

import type { PlaceData } from "../wiring/place.ts";
import type { TokenData } from "../wiring/token.ts";

/**
 * A hash table for keys that carry a serial number. It takes the place of `Map` while a resolver is
 * created, where it is faster because a look-up needs no call into the engine.
 */
export class Table<K extends { readonly id: number }, V> {
  /** Keys at even positions, each followed by its value. At most half the pairs are in use. */
  #cells: unknown[];
  #size = 0;

  constructor(expected: number) {
    this.#cells = new Array(4 << (32 - Math.clz32(expected)));
  }

  /** The position of `key`, or of the free pair where it would go. */
  #find(key: K): number {
    const cells = this.#cells;
    // Keys with consecutive ids get neighbouring pairs. After a collision, each key steps on by a
    // stride that depends on its id. A stride is an odd number of pairs, so it reaches every pair.
    for (let at = key.id << 1;; at += ((Math.imul(key.id, 0x9e3779b1) >>> 11) | 1) << 1) {
      at &= cells.length - 1;
      const cell = cells[at];
      if (cell === key || cell === undefined) return at;
    }
  }

  get(key: K): V | undefined {
    const cells = this.#cells;
    // Most keys lie in their first position, and are found without entering the loop.
    const at = (key.id << 1) & (cells.length - 1);
    return cells[(cells[at] === key ? at : this.#find(key)) + 1] as V | undefined;
  }

  set(key: K, value: V): void {
    const cells = this.#cells;
    const at = this.#find(key);
    if (cells[at] === undefined) this.#size++;
    cells[at] = key;
    cells[at + 1] = value;
    if (this.#size * 4 <= cells.length) return;

    this.#cells = new Array(cells.length * 2);
    this.#size = 0;
    for (let i = 0; i < cells.length; i += 2) {
      if (cells[i] !== undefined) this.set(cells[i] as K, cells[i + 1] as V);
    }
  }
}

/** Holds a value for each plain token and each entry of a map. */
export class PlaceMap<V> {
  readonly #byToken: Table<TokenData, V>;
  #byEntry: Map<TokenData, Map<unknown, V>> | undefined;

  constructor(expectedTokens = 1) {
    this.#byToken = new Table(expectedTokens);
  }

  get(token: TokenData, key: unknown): V | undefined {
    return token.kind === "map" ? this.#byEntry?.get(token)?.get(key) : this.#byToken.get(token);
  }

  set(token: TokenData, key: unknown, value: V): void {
    if (token.kind !== "map") return this.#byToken.set(token, value);
    this.#byEntry ??= new Map();
    cached(this.#byEntry, token, () => new Map()).set(key, value);
  }
}

/**
 * Groups `items` by their place. Returns the function that gives the items at one place, in order.
 */
export function byPlace<T extends { readonly place: PlaceData }>(
  items: readonly T[],
): (place: PlaceData) => T[] {
  const lists = new PlaceMap<T[]>();
  const listAt = ({ token, key }: PlaceData) => lists.get(token, key) ?? [];
  for (const item of items) {
    const list = listAt(item.place);
    list.push(item);
    lists.set(item.place.token, item.place.key, list);
  }
  return listAt;
}

/** Adds `item` to the list that `lists` keeps under `key`. */
export function append<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  cached(lists, key, (): V[] => []).push(item);
}

/**
 * The value that `cache` has under `key`. If there is none, stores and returns the result of
 * `make`.
 */
export function cached<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  const value = cache.get(key) ?? make();
  cache.set(key, value);
  return value;
}
