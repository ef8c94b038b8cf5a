// Waits for the runs of a store or a slice that is being disposed, and names those that do not end.

import { quote } from "../support/arguments.ts";
import { awaitsChild } from "./idle.ts";
import type { Run } from "./run.ts";

/**
 * The runs that a failed disposal has left behind. A slice's runs are also in the tree of its store,
 * and whichever of the two is disposed second must not wait for them, or report them, again. They
 * stay in the tree, so that `describeRuns` still shows what is stuck.
 */
const givenUp = /* @__PURE__ */ new WeakSet<Run>();

/** Waits for a tree of runs that is being cancelled to end, but for `stopTimeout` at most. */
export function untilEnded(root: Run): Promise<void> {
  const { activity, startStopTimer, stopTimeout } = root.host;
  const runs = root.tree();
  return new Promise((resolve, reject) => {
    function settle(duration: string): void {
      // The root keeps its listener, which must not keep the runs.
      const own = runs.splice(0).filter((run) => !givenUp.has(run));
      const stuck = own.filter((run) => run.wasAbandoned || run.isRunning && !awaitsChild(run));
      if (stuck.length === 0) return resolve();
      const names = [...new Set(stuck.map(({ name }) => quote(name)))].join(", ");
      reject(new Error(`Cannot dispose store: ${names} ignored cancellation${duration}`));
      for (const run of own) givenUp.add(run);
      activity.noteChange();
    }

    function finish(): void {
      const isSettled = runs.length === 0;
      if (isSettled) return;
      stopTimer();
      settle("");
    }

    const stopTimer = startStopTimer(stopTimeout, () => settle(` for ${stopTimeout} ms`));
    root.onEnd(finish);
    // The root does not end while it has a run that was given up on.
    untilFinishedOrGivenUp(runs).then(finish);
  });
}

async function untilFinishedOrGivenUp(runs: readonly Run[]): Promise<void> {
  for (const run of runs) {
    while (run.isRunning && !givenUp.has(run)) await run.host.activity.nextChange();
  }
}
