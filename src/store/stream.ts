import { type Action, type Filter, toFilter } from "./action.ts";
import { delay } from "./delay.ts";
import { createList, push, remove } from "./list.ts";
import { GRACE, type Run } from "./run.ts";

/** Calls `receive` with each action that passes `filter`. Returns the function that stops. */
export function listen(run: Run, filter: Filter, receive: (action: Action) => void): () => void {
  const isPredicate = typeof filter === "function";
  const stops = (isPredicate ? [undefined] : filter).map((type) =>
    run.host.router.add(type, (action) => {
      try {
        if ((!isPredicate || filter(action)) && !run.stopped) receive(action);
      } catch (error) {
        run.fail(error, action);
      }
    })
  );
  return () => stops.forEach((stop) => stop());
}

/** Cancels `run` and throws if `queued` actions are more than its store allows. */
export function checkBacklog(run: Run, queued: number): void {
  if (queued <= run.host.backlog) return;
  run.cancel();
  throw new RangeError(`Cannot queue action: the backlog of ${run.host.backlog} is full`);
}

/** Opens a stream that buffers matching actions until it is closed or `run` stops. */
export function openStream(run: Run, trigger: unknown): AsyncIterableIterator<Action> {
  const readers = createList<(action?: Action) => void>();
  const buffer = createList<Action>();
  let size = 0;
  let open = true;

  const stop = listen(run, toFilter("open stream", trigger), (action) => {
    if (readers.next.item) return remove(readers.next)!(action);
    push(buffer, action);
    checkBacklog(run, ++size);
  });
  const forget = run.onStop(close);
  if (run.stopped) close();

  function close(): void {
    if (open) stop();
    open = false;
    forget();
    while (readers.next.item) remove(readers.next)!();
  }

  function read(): Promise<IteratorResult<Action>> {
    return new Promise((resolve) => {
      const give = (value?: Action) => resolve({ done: !value, value } as IteratorResult<Action>);
      if (!open) return give();
      if (size) return size--, give(remove(buffer.next));
      const { yields } = run;
      push(readers, (action) => {
        run.reads--;
        run.interrupted ||= run.cancelled && run.yields === yields;
        give(action);
      });
      run.reads++;
      run.host.wake?.();
    });
  }

  return {
    next() {
      run.interrupted ||= run.cancelled;
      // A loop around ended streams would never stop, so in the end they fail as `delay` does.
      return run.cancelled && run.lateReads++ > GRACE ? delay(run, 0) as never : read();
    },
    return() {
      close();
      return read();
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
