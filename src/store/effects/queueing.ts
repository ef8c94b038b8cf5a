// What a policy does at run time. `watch` listens for the trigger. A schedule, `replacing` or
// `limiting`, decides what becomes of an action that arrives while a run is under way.

import type { Action, Filter } from "../action.ts";
import type { Context } from "../effect.ts";
import type { Run } from "../runs/run.ts";
import { List, push, shift } from "../support/linked_list.ts";
import { listen, openActions } from "../waits/action_stream.ts";
import { checkBacklog } from "../waits/channel.ts";
import { drive } from "./drive.ts";

/** A policy's arguments, once they are checked. */
export interface Rules {
  readonly name: string;
  readonly trigger: Filter;
  readonly until: Filter;
  readonly by: ((action: Action) => unknown) | undefined;
  readonly handler: (action: Action, context: Context) => unknown;
  readonly schedule: Schedule;
}

/**
 * Applies `rules` until `parent` is cancelled. Each call of the handler is a child run of `parent`.
 */
export function watch(parent: Run, rules: Rules): AsyncIterable<Action> {
  const { name, handler, by } = rules;
  let resets = 0;
  let lane = openLanes();

  /** Makes empty lanes. After the next reset by `until`, these lanes start no more handlers. */
  function openLanes(): Lane {
    const resetsBefore = resets;
    const spawn: Spawn = (action, onEnd) => {
      if (parent.isStopped || resets !== resetsBefore) return;
      const run = parent.spawn(name, action);
      run.onEnd(onEnd);
      return run;
    };
    const openLane = rules.schedule({ parent, spawn, call });
    return by ? perKey(by, openLane) : openLane();
  }

  function call(run: Run, action: Action): void {
    drive(run, (context) => handler(action, context), handler);
  }

  function reset(): void {
    resets++;
    lane = openLanes();
    for (const child of parent.children()) child.cancel();
  }

  parent.rename(name);
  // `until` comes first, so that an action which matches both cancels the old runs and then starts
  // a new run.
  listen(parent, rules.until, reset);
  listen(parent, rules.trigger, (action) => lane(action));
  // A stream that matches no action keeps the parent alive, and idle, until it is cancelled.
  return openActions(parent, []);
}

/** Makes the run for an action, unless the policy has stopped or `until` has reset it. */
type Spawn = (action: Action, onEnd: (run: Run) => void) => Run | undefined;

/** How a schedule starts a handler. It takes two steps, because a queued handler is called later. */
interface Starter {
  /** The policy's own run. The handlers' runs are its children. */
  readonly parent: Run;
  readonly spawn: Spawn;
  /** Calls the handler as the code of `run`. The run never ends before this returns. */
  readonly call: (run: Run, action: Action) => void;
}

/**
 * Takes the actions of one key, and holds their runs and their queue. Without `by`, there is one
 * lane.
 */
type Lane = (action: Action) => void;

/** Makes a lane, which calls `onEmpty` whenever its last run has ended. */
type OpenLane = (onEmpty?: () => void) => Lane;

/** Makes the state that the lanes of one policy share. */
export type Schedule = (starter: Starter) => OpenLane;

/**
 * Hands each action to the lane of its key. An empty lane is deleted, so that old keys do not leak.
 */
function perKey(by: (action: Action) => unknown, openLane: OpenLane): Lane {
  const lanes = new Map<unknown, Lane>();
  return (action) => {
    const key = by(action);
    let lane = lanes.get(key);
    if (!lane) {
      lane = openLane(() => lanes.delete(key));
      lanes.set(key, lane);
    }
    lane(action);
  };
}

/** The schedule of `latest`. The new run does not wait for the cancelled run's clean-up. */
export function replacing(): Schedule {
  return ({ spawn, call }) => (onEmpty) => {
    let last: Run | undefined;

    function onEnd(run: Run): void {
      if (run !== last) return;
      last = undefined;
      onEmpty?.();
    }

    return (action) => {
      last?.cancel();
      last = spawn(action, onEnd);
      if (last) call(last, action);
    };
  };
}

/**
 * The schedule of `serial`, `concurrent` and `leading`. It allows `limit` runs at a time, and
 * queues or ignores an action beyond that.
 */
export function limiting(limit: number, excess: "queue" | "ignore"): Schedule {
  return ({ parent, spawn, call }) => {
    let queuedInAllLanes = 0;
    return (onEmpty) => {
      const queue = new List<Queued>();
      let running = 0;
      /** How many runs have been made whose handlers will be called in a coming microtask. */
      let waking = 0;

      /**
       * A promise callback runs in the async context in which it was registered. So the handler sees
       * the `AsyncLocalStorage` values of this dispatch, and not those of the run before it.
       */
      function hold(action: Action): Queued {
        let wake!: Queued["wake"];
        new Promise<Run>((resolve) => wake = resolve).then((run) => {
          waking--;
          // A run that was cancelled in this one microtask is dropped, as a queued action would be.
          if (run.isCancelled) run.finishCode();
          else call(run, action);
        });
        return { action, wake };
      }

      /** Makes the run at once, so that cancellation, `idle` and `describeRuns` find no gap. */
      function release({ action, wake }: Queued): void {
        const run = spawn(action, onEnd);
        if (!run) return;
        run.beginCode();
        waking++;
        wake(run);
      }

      function start(action: Action): void {
        // With a limit above 1, a place may be free while an older action's handler is still waking.
        if (waking > 0) return release(hold(action));
        const run = spawn(action, onEnd);
        if (run) call(run, action);
      }

      function onEnd(): void {
        const next = shift(queue);
        if (next) {
          queuedInAllLanes--;
          release(next);
        } else {
          running--;
          if (running === 0) onEmpty?.();
        }
      }

      return (action) => {
        if (running < limit) {
          running++;
          start(action);
        } else if (excess === "queue") {
          push(queue, hold(action));
          queuedInAllLanes++;
          checkBacklog(parent, queuedInAllLanes, "action");
        }
      };
    };
  };
}

/** An action that waits for a free place. */
interface Queued {
  readonly action: Action;
  /** Calls the handler as the code of `run`, one microtask later. */
  readonly wake: (run: Run) => void;
}
