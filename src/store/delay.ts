import { invalid } from "./arguments.ts";
import { beginWait, cancellation, onStop, type Run } from "./run.ts";
import { nextTurn, startTimer } from "./time.ts";

/** Waits `ms` milliseconds, or rejects when `run` is cancelled. */
export function delay(run: Run, ms: number): Promise<void> {
  if (typeof ms !== "number" || Number.isNaN(ms)) throw invalid("delay", "ms", ms, "a number");
  const promise = new Promise<void>((resolve, reject) => {
    const end = beginWait(run, "delays");
    if (run.stopped) {
      end();
      // Not at once, or a loop that catches everything and tries again would freeze the process.
      return nextTurn().then(() => reject(cancellation()));
    }
    let clear = (): void => {};
    const forget = onStop(run, () => {
      clear();
      end();
      if (run.cancelled) reject(cancellation());
    });
    clear = startTimer(run.host.timers, ms, () => {
      forget();
      end();
      resolve();
    });
  });
  // The run need not await it.
  promise.catch(() => {});
  return promise;
}
