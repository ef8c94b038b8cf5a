// What each policy does with an action that arrives while a run is under way.

import type { Action } from "./action.ts";
import { createList, push, remove } from "./list.ts";
import { cancel, type Run } from "./run.ts";
import { checkBacklog } from "./stream.ts";

/** Starts a handler, unless its policy has stopped or been reset. `onEnd` comes after this returns. */
type Start = (action: Action, onEnd: (run: Run) => void) => Run | undefined;

/** Takes an action that matched a policy's trigger. */
export type Admit = (action: Action, key?: unknown) => void;

/** Makes the state of a policy that runs as `owner`. */
export type Schedule = (start: Start, owner: Run) => Admit;

/** Opens a lane for each key, which lasts until it calls `close`. */
function perKey(open: (close: () => void) => Admit): Admit {
  const lanes = new Map<unknown, Admit>();
  return (action, key) => {
    let lane = lanes.get(key);
    // A policy without keys keeps its one lane, which spares making it for each run.
    if (!lane) lanes.set(key, lane = open(() => key === undefined || lanes.delete(key)));
    lane(action);
  };
}

/** Cancels the last run of a key. The new one does not wait for it to clean up. */
export function replacing(start: Start): Admit {
  return perKey((close) => {
    let last: Run | undefined;

    function onEnd(run: Run): void {
      if (run !== last) return;
      last = undefined;
      close();
    }

    return (action) => {
      cancel(last);
      last = start(action, onEnd);
    };
  });
}

/** Allows `limit` runs of a key at a time. An action beyond that is queued or ignored. */
export function limiting(limit: number, excess: "queue" | "ignore"): Schedule {
  return (start, owner) => {
    let queued = 0;
    return perKey((close) => {
      const queue = createList<Action>();
      let running = 0;

      function onEnd(): void {
        const next = remove(queue.next);
        if (next) {
          queued--;
          start(next, onEnd);
        } else if (!--running) close();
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
    });
  };
}
