import { assertNumber } from "./arguments.ts";
import type { Run } from "./run.ts";
import { wait } from "./wait.ts";

/** Waits `ms` milliseconds, or rejects when `run` is cancelled. */
export function delay(run: Run, ms: number): Promise<void> {
  assertNumber("delay", "ms", ms);
  return wait(run, "time", ({ hold, resolve }) => hold(run.host.startTimer(ms, () => resolve())));
}
