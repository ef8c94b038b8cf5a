// What `get` has found for each token, where its next call finds it in one step.
//
// The cache is a bare array, since each object on the way to it slows `get`. A token's id
// gives the one entry where it may stand. An entry is four cells: the token, its value if that lasts
// for as long as the entry, its getter, and a spare that makes the size a power of two.

import type { TokenData } from "../../wiring/token.ts";
import type { Getter } from "./getter.ts";

export type TokenCache = unknown[];

/** Stands in an unused cell. It is an object, as tokens are, which keeps comparing them cheap. */
const FREE = {};

/** An application's ids lie closer together than this. Tokens that still collide take turns. */
const MOST_CELLS = 4 * 8192;

export function createCache(): TokenCache {
  return [FREE, FREE, FREE, FREE];
}

/** The first cell of the entry for `token`. */
function entryOf(cache: TokenCache, token: TokenData): number {
  return (token.id << 2) & (cache.length - 1);
}

/** Where another token has the entry, the cache doubles and starts afresh. It stays the same array. */
export function enter(cache: TokenCache, token: TokenData, value: unknown, getter: Getter): void {
  const held = cache[entryOf(cache, token)];
  if (held !== FREE && held !== token && cache.length < MOST_CELLS) {
    cache.push(...cache);
    empty(cache);
  }
  const at = entryOf(cache, token);
  cache[at] = token;
  cache[at + 1] = value;
  cache[at + 2] = getter;
}

export function empty(cache: TokenCache): void {
  cache.fill(FREE);
}
