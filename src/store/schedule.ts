// What each policy does with an action that arrives while a run is under way.

import type { Action } from "./action.ts";
import { checkBacklog } from "./backlog.ts";
import { List, push, shift } from "./list.ts";
import type { Run } from "./run.ts";

/**
 * Starts a handler, unless its policy has stopped or been reset. `onEnd` comes after this returns.
 */
export type Start = (action: Action, onEnd: (run: Run) => void) => Run | undefined;

/** Takes the actions of one key. A policy without `by` has one lane. */
export type Lane = (action: Action) => void;

/** Makes a lane, which calls `onEmpty` whenever its last run has ended. */
type OpenLane = (onEmpty?: () => void) => Lane;

/** Makes the state of a policy whose handlers are children of `parent`. */
export type Schedule = (start: Start, parent: Run) => OpenLane;

/** Hands each action to the lane of its key, which lasts until it is empty. */
export function perKey(by: (action: Action) => unknown, openLane: OpenLane): Lane {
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
