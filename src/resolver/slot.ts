// What a container keeps for a singleton in place of an instance.

/** It has not been built, or its build has failed. */
export const EMPTY = /* @__PURE__ */ Symbol();
/** Its factory is on the call stack. */
export const BUILDING = /* @__PURE__ */ Symbol();
/** It has been handed to its disposer. */
export const GONE = /* @__PURE__ */ Symbol();

export function isInstance(kept: unknown): boolean {
  // One `typeof` settles it for every instance that is not itself a symbol.
  return typeof kept !== "symbol" || kept !== EMPTY && kept !== BUILDING && kept !== GONE;
}
