// What each policy does with an action that arrives while a run is under way.

import type { Action } from "./action.ts";
import { createList, push, remove } from "./list.ts";
import { cancel, type Run } from "./run.ts";
import { checkBacklog } from "./stream.ts";

/** Starts a handler, unless its policy has stopped or been reset. `onEnd` comes after this returns. */
type Start = (action: Action, onEnd: (run: Run) => void) => Run | undefined;

/** Takes the actions of one key. */
export type Lane = (action: Action) => void;

/** Makes a lane, which calls `onEmpty` whenever its last run has ended. */
type OpenLane = (onEmpty?: () => void) => Lane;

/** Makes the state of a policy that runs as `owner`. */
export type Schedule = (start: Start, owner: Run) => OpenLane;

/** Hands each action to the lane of its key, which lasts until it is empty. */
export function perKey(by: (action: Action) => unknown, open: OpenLane): Lane {
  const lanes = new Map<unknown, Lane>();
  return (action) => {
    const key = by(action);
    let lane = lanes.get(key);
    if (!lane) lanes.set(key, lane = open(() => lanes.delete(key)));
    lane(action);
  };
}

/** Cancels the last run. The new one does not wait for it to clean up. */
export const replacing: Schedule = (start) => (onEmpty) => {
  let last: Run | undefined;

  function onEnd(run: Run): void {
    if (run !== last) return;
    last = undefined;
    onEmpty?.();
  }

  return (action) => {
    cancel(last);
    last = start(action, onEnd);
  };
};

/** Allows `limit` runs at a time. An action beyond that is queued or ignored. */
export function limiting(limit: number, excess: "queue" | "ignore"): Schedule {
  return (start, owner) => {
    let queued = 0;
    return (onEmpty) => {
      const queue = createList<Action>();
      let running = 0;

      function onEnd(): void {
        const next = remove(queue.next);
        if (next) {
          queued--;
          start(next, onEnd);
        } else if (!--running) onEmpty?.();
      }

      return (action) => {
        if (running < limit) {
          running++;
          start(action, onEnd);
        } else if (excess === "queue") {
          push(queue, action);
          checkBacklog(owner, ++queued);
        }
      };
    };
  };
}
