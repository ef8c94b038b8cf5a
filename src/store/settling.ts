// Waits for a tree of runs: to be idle, or to end.

import { quote } from "./arguments.ts";
import type { Run } from "./run.ts";
import { nextTurn } from "./time.ts";

/** Whether a child's `done` has been read. What a run really awaits cannot be seen. */
function awaitsChild(run: Run): boolean {
  return run.children().some((child) => child.isAwaited);
}

/** Whether every run has ended, or waits for an action or for a child. */
function isIdle(root: Run): boolean {
  // A read counts for the run that opened the stream. If that run's code has finished, a child
  // must have made the read, so each such read stands for one child that is waiting.
  const readsByChildren = new Map<Run | undefined, number>();
  for (const run of root.tree()) {
    if (run.waits.pending("time") > 0) return false;
    const reads = run.waits.pending("action");
    if (!run.isRunning) {
      readsByChildren.set(run, reads);
    } else if (reads === 0 && !awaitsChild(run)) {
      const unclaimed = readsByChildren.get(run.parent) ?? 0;
      if (unclaimed === 0) return false;
      readsByChildren.set(run.parent, unclaimed - 1);
    }
  }
  return true;
}

export async function untilIdle(root: Run): Promise<void> {
  // Each look comes after a turn, so that runs which are about to go on have done so.
  await nextTurn();
  while (!isIdle(root)) {
    await root.host.activity.nextChange();
    await nextTurn();
  }
}

/** Waits for a tree of runs that is being cancelled to end, but for `stopTimeout` at most. */
export function untilEnded(root: Run): Promise<void> {
  const { startStopTimer, stopTimeout } = root.host;
  return new Promise((resolve, reject) => {
    const stopTimer = startStopTimer(stopTimeout, () => {
      const stuck = root.tree().filter((run) => run.isRunning && !awaitsChild(run));
      const names = [...new Set(stuck.map(({ name }) => quote(name)))].join(", ");
      reject(
        new Error(`Cannot dispose store: ${names} ignored cancellation for ${stopTimeout} ms`),
      );
    });
    root.onEnd(() => {
      stopTimer();
      resolve();
    });
  });
}
