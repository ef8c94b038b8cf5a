// The cache of what `get` has found. It is a bare array, since each object on the way would slow `get`.
// A token's id gives the one entry where it may stand. An entry is four cells: the token, its value if
// that lasts as long as the entry, its getter, and a spare that makes the size a power of two.

import type { TokenData } from "../../wiring/token.ts";
import type { Getter } from "./getter.ts";

/** Stands in an unused cell. It is an object, as tokens are, which keeps comparing them cheap. */
const FREE = {};

/** An application's ids lie closer together than 8,192. Tokens that still collide take turns. */
const MOST_CELLS = 32_768;

export function createCache(): unknown[] {
  return [FREE, FREE, FREE, FREE];
}

/** The first cell of the entry for `dep`, which may be anything that a user passes. */
export function entryOf(cache: unknown[], dep: unknown): number {
  return ((dep as TokenData)?.id << 2) & (cache.length - 1);
}

export function addEntry(cache: unknown[], token: TokenData, value: unknown, getter: Getter): void {
  const held = cache[entryOf(cache, token)];
  if (held !== FREE && held !== token && cache.length < MOST_CELLS) {
    // It doubles and starts afresh. It must stay the same array, as all its facades hold it.
    cache.push(...cache.fill(FREE));
  }
  const at = entryOf(cache, token);
  cache[at] = token;
  cache[at + 1] = value;
  cache[at + 2] = getter;
}

export function clearCache(cache: unknown[] | undefined): void {
  cache?.fill(FREE);
}
