import type { Task } from "./effect.ts";
import type { Run } from "./run.ts";
import { untilRefused } from "./wait.ts";

/** Makes the one handle on a run that no policy started. */
export function createTask(run: Run): Task {
  let done: Promise<void> | undefined;
  return {
    cancel: () => run.cancel(),
    // Made when it is read, which is how `idle` knows that a parent waits for this run.
    get done() {
      done ??= new Promise((resolve) => run.onEnd(() => resolve()));
      run.host.activity.noteChange();
      return done;
    },
  };
}

/** The handle on a fork that never began. A loop that starts it again must not freeze the process. */
export function refusedTask(parent: Run): Task {
  let done: Promise<void> | undefined;
  return {
    cancel() {},
    get done() {
      done ??= untilRefused(parent);
      return done;
    },
  };
}
