import type { Action, Filter } from "./action.ts";
import type { Run } from "./run.ts";

/**
 * Calls `receive` with each action that passes `filter`, until `run` stops. What either throws is a
 * failure of the run. Returns the function that stops listening sooner.
 */
export function listen(run: Run, filter: Filter, receive: (action: Action) => void): () => void {
  if (run.isStopped) return () => {};
  const isPredicate = typeof filter === "function";

  function hear(action: Action): void {
    try {
      const isMatch = !isPredicate || filter(action);
      if (isMatch && !run.isStopped) receive(action);
    } catch (error) {
      run.fail(error, action);
    }
  }

  const types = isPredicate ? [undefined] : filter;
  const stops = [...types.map((type) => run.host.route(type, hear)), run.onStop(stop)];

  function stop(): void {
    for (const each of stops.splice(0)) each();
  }
  return stop;
}
