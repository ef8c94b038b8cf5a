// The cache behind `resolver.get(token)`. The first `get` of a token checks the token and finds its
// getter in the plan. The cache keeps the result, so each later `get` is a read from an array.
//
// The array is a hash table. It has a power of two of entries, and a token belongs in the entry
// `token.id % entries`. An entry is four cells in a row, since an object would be one more read:
//
//   [token, value, getter, unused,   token, value, getter, unused,   …]
//
// `value` is set only if `get` may return it with no further check. Otherwise it is `undefined`,
// and `get` asks the getter. The unused cell lets a shift and a mask find an entry.
//
// When a token's entry is taken by another token, the table doubles, which separates most pairs.
// But ids count up through the whole program, so two tokens whose ids are 4,096 apart collide until
// there are 8,192 entries. So the table has a size limit. Past the limit, the second token goes in
// `overflow`, which is slower to read than the table, but much faster than the plan.

import type { TokenData } from "../../wiring/token.ts";
import type { Getter } from "./getter.ts";

/**
 * What `get` has found. Each resolver has a cache, but the scopes from one `scope(…)` share a
 * single cache.
 */
export interface GetCache {
  /** The table. Resolvers hold this array directly, so it grows in place and is never replaced. */
  readonly cells: unknown[];
  /** How many nodes the resolver has of its own, which leaves out those of its ancestors. */
  readonly nodeCount: number;
  /** How many tokens are cached, in the table and in `overflow` together. */
  tokenCount: number;
  /** The getter of each token whose entry is taken by another token. */
  overflow: Map<unknown, Getter> | undefined;
}

/**
 * Fills the cells of a vacant entry. It is an object, as tokens are, which keeps the `===` in `get`
 * fast.
 */
const FREE = {};

/**
 * The table stops doubling once it has this many cells for each of the resolver's own nodes and
 * each cached token. So a child's weight depends on what the child binds and is asked for, and not
 * on the size of the application. 32 cells are 8 entries, so few tokens with scattered ids collide.
 */
const CELLS_PER_TOKEN = 32;

export function createCache(nodeCount: number): GetCache {
  return { cells: [FREE, FREE, FREE, FREE], nodeCount, tokenCount: 0, overflow: undefined };
}

/**
 * The index of the first cell of the entry where `dep` belongs. `dep` may be anything that a user
 * passes to `get`. Without an id it leads to entry 0, whose token it does not equal.
 */
export function entryOf(cells: unknown[], dep: unknown): number {
  return ((dep as TokenData)?.id << 2) & (cells.length - 1);
}

/** The getter that is cached for `dep`, in the table or in the overflow. */
export function cachedGetter({ cells, overflow }: GetCache, dep: unknown): Getter | undefined {
  const at = entryOf(cells, dep);
  return cells[at] === dep ? cells[at + 2] as Getter : overflow?.get(dep);
}

/** Caches the getter of `token`, and also its `value` if the token gets an entry in the table. */
export function addEntry(cache: GetCache, token: TokenData, value: unknown, getter: Getter): void {
  const { cells } = cache;
  // A factory may have asked for the same token meanwhile, and a token must not count twice.
  if (cachedGetter(cache, token)) return;
  const limit = CELLS_PER_TOKEN * (cache.nodeCount + cache.tokenCount + 1);
  if (cells[entryOf(cells, token)] !== FREE && cells.length < limit) {
    // Doubling changes where tokens belong. They are dropped, and the next `get` of each adds it.
    clearCache(cache);
    for (let missing = cells.length; missing > 0; missing--) cells.push(FREE);
  }

  cache.tokenCount++;
  const at = entryOf(cells, token);
  if (cells[at] === FREE) {
    cells[at] = token;
    cells[at + 1] = value;
    cells[at + 2] = getter;
  } else {
    cache.overflow ??= new Map();
    cache.overflow.set(token, getter);
  }
}

/** Drops every token, with its value and its getter. The table keeps its size. */
export function clearCache(cache: GetCache): void {
  cache.cells.fill(FREE);
  cache.tokenCount = 0;
  cache.overflow = undefined;
}
