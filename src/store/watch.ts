// The running side of a policy: it listens for the trigger, and starts handlers by a schedule.

import type { Action, Filter } from "./action.ts";
import { openActions } from "./actions.ts";
import type { Context } from "./context.ts";
import { drive } from "./drive.ts";
import { listen } from "./listen.ts";
import type { Run } from "./run.ts";
import { type Lane, perKey, type Schedule, type Start } from "./schedule.ts";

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
