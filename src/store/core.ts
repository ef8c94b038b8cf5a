import type { Action } from "./action.ts";
import { Activity } from "./activity.ts";
import { assertFunction, assertPositive, toFunctions } from "./arguments.ts";
import { createDispatcher, type Dispatcher } from "./dispatcher.ts";
import type { Host } from "./host.ts";
import { createPacer } from "./pacer.ts";
import { createRouter } from "./router.ts";
import { Run } from "./run.ts";
import type { Slices } from "./slices.ts";
import type { StoreOptions } from "./store.ts";
import { startTimer } from "./time.ts";

/** The two halves of a store: its state, and the root of its runs. */
export interface Core<S> {
  readonly dispatcher: Dispatcher<S>;
  readonly root: Run;
  /** Set by the first `mount`, and by nothing else. */
  slices?: Slices;
}

/** Checks a store's options, and makes its parts. `adapt` may change what runs get from it. */
export function createCore<S, A extends Action>(
  options: StoreOptions<S, A>,
  adapt: (host: Host) => Host,
): Core<S> {
  const attempt = "create store";
  const { state, backlog = 1_000_000, stopTimeout = 5000, timers = globalThis } = options;
  const reducer = options.reducer as (state: S, action: Action) => S;
  const onError = options.onError ?? ((error) => console.error(error));
  const middleware = toFunctions(attempt, "middleware", options.middleware);
  assertFunction(attempt, "reducer", reducer);
  assertFunction(attempt, "onError", onError);
  assertFunction(attempt, "timers.setTimeout", timers?.setTimeout);
  assertFunction(attempt, "timers.clearTimeout", timers.clearTimeout);
  assertPositive(attempt, "backlog", backlog);
  assertPositive(attempt, "stopTimeout", stopTimeout);

  function report(error: unknown): void {
    try {
      onError(error);
    } catch (thrown) {
      console.error(thrown, error);
    }
  }

  /** A fake clock's `clearTimeout` throws once it is restored, which must stop no clean-up. */
  function startOwnTimer(ms: number, callback: () => void): () => void {
    const stop = startTimer(timers, ms, callback);
    return () => {
      try {
        stop();
      } catch (error) {
        report(error);
      }
    };
  }

  const { route, deliver } = createRouter();
  const dispatcher = createDispatcher({ state, reducer, middleware, deliver, report });
  const host = adapt({
    getState: dispatcher.getState,
    dispatch: dispatcher.dispatch,
    route,
    report,
    pace: createPacer(),
    activity: new Activity(),
    startTimer: startOwnTimer,
    startStopTimer: startOwnTimer,
    stopTimeout,
    backlog,
  });
  return { dispatcher, root: new Run(host, "anonymous") };
}
