// Waits for the runs of a store: to be idle, or to end.

import { quote } from "./arguments.ts";
import { toArray } from "./list.ts";
import { type Run, toTask, tree } from "./run.ts";
import { nextTurn, startTimer } from "./time.ts";

/** Whether a child's `done` has been read. What a run really awaits cannot be seen. */
function awaitsChild(run: Run): boolean {
  return toArray(run.children).some((child) => child.onEnd);
}

/** Whether every run has ended, or waits for an action or for a child. */
function isIdle(root: Run): boolean {
  /** The pending reads of runs that have finished. Their children must have made them. */
  const lent = new Map<Run | undefined, number>();
  return tree(root).every((run) => {
    if (run.delays) return false;
    if (!run.active) lent.set(run, run.reads);
    if (!run.active || run.reads || awaitsChild(run)) return true;
    const reads = lent.get(run.parent) ?? 0;
    lent.set(run.parent, reads - 1);
    return reads > 0;
  });
}

/** Calls `onIdle` and settles once the tree is idle. Only one call at a time may wait. */
export async function untilIdle(root: Run, onIdle: () => void): Promise<void> {
  // A turn first, so that runs which are about to go on have done so.
  for (await nextTurn(); !isIdle(root); await nextTurn()) {
    await new Promise<void>((wake) => root.host.wake = wake);
  }
  root.host.wake = undefined;
  onIdle();
}

/** Waits for a cancelled tree of runs to end, but for `timeout` milliseconds at most. */
export function untilEnded(root: Run, timeout: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const clear = startTimer(root.host.timers, timeout, () => {
      const stuck = tree(root).filter((run) => run.active && !awaitsChild(run));
      const names = [...new Set(stuck.map(({ name }) => quote(name)))].join(", ");
      reject(new Error(`Cannot dispose store: ${names} ignored cancellation for ${timeout} ms`));
    });
    toTask(root).done.then(() => resolve(clear()));
  });
}
