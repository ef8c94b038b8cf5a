// How far the disposal of a resolver has got. It only ever rises.

/** The resolver serves every request. */
export const OPEN = 0;
/** It waits for its children and its starts. Only providers work. */
export const CLOSING = 1;
/** Its disposers run. Providers work, but build no more singletons. */
export const DISPOSING = 2;
/** Nothing works. */
export const DISPOSED = 3;

export type Phase = typeof OPEN | typeof CLOSING | typeof DISPOSING | typeof DISPOSED;
