import { type Action, type Filter, toFilter } from "./action.ts";
import { delay } from "./delay.ts";
import { GRACE } from "./drive.ts";
import { createList, flush, push, remove } from "./list.ts";
import { beginWait, cancel, fail, onStop, type Run } from "./run.ts";

/**
 * Calls `receive` with each action that passes `filter`, and `onClose` when `run` stops. Returns
 * the function that closes sooner.
 */
export function listen(
  run: Run,
  filter: Filter,
  receive: (action: Action) => void,
  onClose?: () => void,
): () => void {
  const isPredicate = typeof filter === "function";
  const stops = (isPredicate ? [undefined] : filter).map((type) =>
    run.host.route(type, (action) => {
      try {
        if ((!isPredicate || filter(action)) && !run.stopped) receive(action);
      } catch (error) {
        fail(run, error, action);
      }
    })
  );
  const close = () => {
    stops.splice(0).forEach((stop) => stop());
    onClose?.();
  };
  stops.push(onStop(run, close));
  return close;
}

/** Cancels `run` and throws if `queued` actions are more than its store allows. */
export function checkBacklog(run: Run, queued: number): void {
  if (queued <= run.host.backlog) return;
  cancel(run);
  throw new RangeError(`Cannot queue action: the backlog of ${run.host.backlog} is full`);
}

/** Opens a stream that buffers matching actions until it is closed or `run` stops. */
export function openStream(run: Run, trigger: unknown): AsyncIterableIterator<Action> {
  const readers = createList<(action?: Action) => void>();
  const buffer = createList<Action>();
  let size = 0;
  let open = true;

  const close = listen(run, toFilter("open stream", trigger), (action) => {
    if (readers.next.item) return remove(readers.next)!(action);
    push(buffer, action);
    checkBacklog(run, ++size);
  }, () => {
    open = false;
    flush(readers);
  });
  if (run.stopped) close();

  function read(resolve: (result: IteratorResult<Action>) => void): void {
    const end = beginWait(run, "reads");
    const give = (value?: Action) => {
      end();
      resolve({ done: !value, value } as IteratorResult<Action>);
    };
    if (!open) give();
    else if (!size) push(readers, give);
    else {
      size--;
      give(remove(buffer.next));
    }
  }

  return {
    // A loop around ended streams would never stop, so in the end they fail as `delay` does.
    next: () =>
      run.cancelled && run.lateReads++ > GRACE ? delay(run, 0) as never : new Promise(read),
    return() {
      close();
      return Promise.resolve({ done: true, value: undefined });
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
