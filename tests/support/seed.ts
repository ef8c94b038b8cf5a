// The seed of the property tests. `SEED=7 deno task test` draws other cases than the usual ones.

import process from "node:process";

const { SEED } = process.env;

/** Only the default seeds are known to draw every kind of case, so only they are held to quotas. */
export const isDefaultSeed = !SEED;

/** The number in the variable `SEED`, or else `byDefault`. */
export function seedOr(byDefault: number) {
  if (!SEED) return byDefault;
  if (!/^-?\d+$/.test(SEED)) throw new Error(`SEED must be an integer, but is "${SEED}"`);
  return Number(SEED);
}
