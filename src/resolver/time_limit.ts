/** Past this, engines fire a timer at once. It is nearly 25 days. */
const LONGEST_TIMEOUT = 0x7fffffff;

/** Calls `callback` after `ms` milliseconds, if that is finite. Returns the function that cancels. */
export function startTimer(ms: number, callback: () => void): () => void {
  if (ms === Infinity) return () => {};
  const timer = setTimeout(callback, Math.min(ms, LONGEST_TIMEOUT));
  return () => clearTimeout(timer);
}

/** Awaits `work` for `ms` milliseconds at most. Gives whether it was done by then. */
export function finishesWithin(ms: number, work: unknown): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const stopTimer = startTimer(ms, () => resolve(false));
    Promise.resolve(work).finally(stopTimer).then(() => resolve(true), reject);
  });
}
