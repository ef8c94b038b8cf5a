// What a container keeps for a singleton in place of an instance. Each is a symbol, so that one
// `typeof` tells nearly every instance from all three.

/** It has not been built, or its build has failed. */
export const EMPTY = /* @__PURE__ */ Symbol();
/** Its factory is on the call stack. */
export const BUILDING = /* @__PURE__ */ Symbol();
/** It has been handed to its disposer. */
export const GONE = /* @__PURE__ */ Symbol();
