/** Past this, engines fire a timer at once. It is nearly 25 days. */
const LONGEST_TIMEOUT = 0x7fffffff;

/** Awaits `work` for `ms` milliseconds at most. Gives whether it was done by then. */
export async function finishesWithin(ms: number, work: unknown): Promise<boolean> {
  const finished = Promise.resolve(work).then(() => true);
  if (ms === Infinity) return await finished;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timedOut = new Promise<boolean>((resolve) => {
    timer = setTimeout(() => resolve(false), Math.min(ms, LONGEST_TIMEOUT));
  });
  try {
    return await Promise.race([finished, timedOut]);
  } finally {
    clearTimeout(timer);
  }
}
