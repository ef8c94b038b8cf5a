import { invalid } from "./arguments.ts";
import type { Run } from "./run.ts";
import { nextTurn, startTimer } from "./time.ts";

let reason: DOMException | undefined;

/** Why runs are cancelled. All share one error, because each costs a stack trace. */
export function cancellation(): DOMException {
  return reason ??= new DOMException("The run was cancelled", "AbortError");
}

/** Waits `ms` milliseconds, or rejects when `run` is cancelled. */
export function delay(run: Run, ms: number): Promise<void> {
  if (typeof ms !== "number" || Number.isNaN(ms)) throw invalid("delay", "ms", "a number", ms);
  const { yields } = run;
  const promise = new Promise<void>((resolve, reject) => {
    run.interrupted ||= run.stopped;
    // Not at once, or a loop that catches everything and tries again would freeze the process.
    if (run.stopped) return nextTurn().then(() => reject(cancellation()));
    let clear = (): void => {};
    const forget = run.onStop(() => {
      clear();
      run.delays--;
      run.interrupted ||= run.yields === yields;
      if (run.cancelled) reject(cancellation());
    });
    run.delays++;
    clear = startTimer(run.host.timers, ms, () => {
      forget();
      run.delays--;
      run.host.wake?.();
      resolve();
    });
  });
  // The run need not await it.
  promise.catch(() => {});
  return promise;
}
