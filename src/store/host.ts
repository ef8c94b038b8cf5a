import type { Activity } from "./activity.ts";
import type { Router } from "./router.ts";

/** Calls `callback` after `ms` milliseconds. Returns the function that takes this back. */
export type StartTimer = (ms: number, callback: () => void) => () => void;

/** What a run needs from its store. */
export interface Host {
  readonly getState: () => unknown;
  /** Dispatches what a run yields. */
  readonly dispatch: (action: unknown) => unknown;
  readonly route: Router["route"];
  /** Takes an error that has no caller to go to. */
  readonly report: (error: unknown) => void;
  /** Counts a yield, and gives a promise if that must wait for the event loop. */
  readonly pace: () => Promise<void> | undefined;
  readonly activity: Activity;
  /** The timer of a run's waits. */
  readonly startTimer: StartTimer;
  /** The timer of `stopTimeout`. */
  readonly startStopTimer: StartTimer;
  readonly stopTimeout: number;
  readonly backlog: number;
}
