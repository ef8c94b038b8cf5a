import type { Action, Filter } from "./action.ts";
import { Queue } from "./queue.ts";
import type { Run } from "./run.ts";

/** Calls `receive` with each action that passes `filter`. Returns the function that stops. */
export function listen(run: Run, filter: Filter, receive: (action: Action) => void): () => void {
  const isPredicate = typeof filter === "function";
  return run.host.router.add(isPredicate ? undefined : filter, (action) => {
    try {
      if ((!isPredicate || filter(action)) && !run.cancelled) receive(action);
    } catch (error) {
      run.fail(error, action);
    }
  });
}

/** Stops `run` if `waiting` actions are more than its store allows. */
export function checkBacklog(run: Run, waiting: number): void {
  if (waiting <= run.host.backlog) return;
  run.cancel();
  throw new RangeError(`Cannot queue action: the backlog of ${run.host.backlog} is full`);
}

/** Opens a stream that buffers matching actions until it is closed or `run` stops. */
export function openStream(run: Run, filter: Filter): AsyncIterableIterator<Action> {
  const end: IteratorResult<Action> = { done: true, value: undefined };
  const readers = new Queue<(step: IteratorResult<Action>) => void>();
  /** Absent once the stream is closed. */
  let buffer = run.stopped ? undefined : new Queue<Action>();

  const answer = (step: IteratorResult<Action>): void => {
    run.reads--;
    if (!run.cancelled) run.waiting = false;
    readers.shift()(step);
  };
  const close = (): void => {
    if (!buffer) return;
    buffer = undefined;
    stop!();
    forget!();
    while (readers.size) answer(end);
  };
  const forget = buffer && run.onStop(close);
  const stop = buffer && listen(run, filter, (value) => {
    if (readers.size) return answer({ done: false, value });
    buffer?.push(value);
    checkBacklog(run, buffer?.size ?? 0);
  });

  return {
    next: () =>
      new Promise((resolve) => {
        if (!buffer) return resolve(end);
        if (buffer.size) return resolve({ done: false, value: buffer.shift() });
        readers.push(resolve);
        run.reads++;
        run.waiting = true;
        run.host.wake?.();
      }),
    return() {
      close();
      return Promise.resolve(end);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
