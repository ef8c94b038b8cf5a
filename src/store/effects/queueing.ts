// The running side of a policy. It listens for the trigger, and its schedule says what becomes of
// an action that arrives while a run is under way.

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

/** Applies `rules` until `parent` is cancelled. Each call of the handler is a child of it. */
export function watch(parent: Run, rules: Rules): AsyncIterable<Action> {
  const { name, handler, by } = rules;
  let resets = 0;
  let lane = openLanes();

  /** Makes empty queues, which start nothing after the next reset. */
  function openLanes(): Lane {
    const resetsBefore = resets;
    const start: Start = (action, onEnd) => {
      if (parent.isStopped || resets !== resetsBefore) return;
      const run = parent.spawn(name, action);
      run.onEnd(onEnd);
      drive(run, (context) => handler(action, context), handler);
      return run;
    };
    const openLane = rules.schedule(start, parent);
    return by ? perKey(by, openLane) : openLane();
  }

  function reset(): void {
    resets++;
    lane = openLanes();
    for (const child of parent.children()) child.cancel();
  }

  parent.rename(name);
  // First, so that an action which matches both cancels the old runs and starts a new one.
  listen(parent, rules.until, reset);
  listen(parent, rules.trigger, (action) => lane(action));
  // A stream of nothing keeps the parent alive, and idle, until it is cancelled.
  return openActions(parent, []);
}

/**
 * Starts a handler, unless its policy has stopped or been reset. `onEnd` comes after this returns.
 */
type Start = (action: Action, onEnd: (run: Run) => void) => Run | undefined;

/** Takes the actions of one key. A policy without `by` has one lane. */
type Lane = (action: Action) => void;

/** Makes a lane, which calls `onEmpty` whenever its last run has ended. */
type OpenLane = (onEmpty?: () => void) => Lane;

/** Makes the state of a policy whose handlers are children of `parent`. */
export type Schedule = (start: Start, parent: Run) => OpenLane;

/** Hands each action to the lane of its key, which lasts until it is empty. */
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

/** Cancels the last run. The new one does not wait for it to clean up. */
export function replacing(): Schedule {
  return (start) => (onEmpty) => {
    let last: Run | undefined;

    function onEnd(run: Run): void {
      if (run !== last) return;
      last = undefined;
      onEmpty?.();
    }

    return (action) => {
      last?.cancel();
      last = start(action, onEnd);
    };
  };
}

/** Allows `limit` runs at a time. An action beyond that is queued or ignored. */
export function limiting(limit: number, excess: "queue" | "ignore"): Schedule {
  return (start, parent) => {
    let queuedInAllLanes = 0;
    return (onEmpty) => {
      const queue = new List<Action>();
      let running = 0;

      function onEnd(): void {
        const next = shift(queue);
        if (next) {
          queuedInAllLanes--;
          start(next, onEnd);
        } else {
          running--;
          if (running === 0) onEmpty?.();
        }
      }

      return (action) => {
        if (running < limit) {
          running++;
          start(action, onEnd);
        } else if (excess === "queue") {
          push(queue, action);
          queuedInAllLanes++;
          checkBacklog(parent, queuedInAllLanes, "action");
        }
      };
    };
  };
}
