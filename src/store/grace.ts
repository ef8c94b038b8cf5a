// Decides at which yield a cancelled generator is closed.

import type { WaitLog } from "./wait_log.ts";

/** How many yields, or reads of ended streams, a cancelled run may need to get through `finally`. */
export const GRACE = 16;

/**
 * Closing a generator inside a `finally` abandons the rest of that block, and nothing tells where
 * it stands. So it gets some grace after an interrupted wait, and again after it is closed. One
 * that outlasts both has escaped, as `yield*` or `catch` can.
 */
export class Grace {
  readonly #waits: WaitLog;
  #dropped = 0;

  constructor(waits: WaitLog) {
    this.#waits = waits;
  }

  /** Counts a dropped yield, and tells whether to close the generator there. */
  shouldClose(): boolean {
    const before = this.#dropped;
    this.#dropped++;
    return before === (this.#waits.wasInterrupted ? GRACE : 0) || before > 2 * GRACE;
  }
}
