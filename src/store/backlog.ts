import type { Run } from "./run.ts";

/** Cancels `run` and throws if a queue of `length` is longer than its store allows. */
export function checkBacklog(run: Run, length: number, item: "action" | "event"): void {
  const { backlog } = run.host;
  if (length <= backlog) return;
  run.cancel();
  throw new RangeError(`Cannot queue ${item}: the backlog of ${backlog} is full`);
}
