import { type Action, isAction } from "./action.ts";
import { assertFunction, invalid } from "./arguments.ts";
import { add, createList, newest, push, remove } from "./list.ts";

type Stage = (action: unknown) => unknown;

/** Wraps `dispatch`, in the shape of Redux's middleware. */
export type Middleware<S = unknown> = (
  store: { getState(): S; dispatch<Result = unknown>(action: unknown): Result },
) => (next: (action: unknown) => unknown) => (action: unknown) => unknown;

const IDLE = 0;
const DELIVERING = 1;
/** A reducer is running, or middleware is being set up. */
const LOCKED = 2;

/** Holds the state, and takes actions one at a time: middleware, reducer, effects, subscribers. */
export function createDispatcher<S, A extends Action>(
  state: S,
  reducer: (state: S, action: A) => S,
  middleware: readonly Middleware<S>[],
  deliver: (action: Action) => void,
  report: (error: unknown) => void,
): [
  getState: () => S,
  dispatch: Stage,
  subscribe: (listener: (state: S) => void) => () => void,
  close: () => void,
] {
  const subscribers = createList<(state: S) => void>();
  const queue = createList<() => void>();
  let phase = LOCKED;
  let closed = false;
  let draining = false;
  /** How many dispatches are inside the middleware. */
  let depth = 0;

  /** Throws if no dispatch is allowed. During a delivery, queues this one and returns true. */
  function tryToQueue(stage: Stage, action: unknown): boolean {
    if (phase === LOCKED) {
      throw new Error("Cannot dispatch: a reducer or middleware set-up is running");
    }
    // What was queued before disposal still goes through.
    if (closed && (phase === DELIVERING || !draining)) {
      throw new Error("Cannot dispatch: the store is disposed");
    }
    if (phase === DELIVERING) push(queue, () => stage(action));
    return phase === DELIVERING;
  }

  function drain(): void {
    if (draining) return;
    draining = true;
    while (queue.next.item) {
      try {
        remove(queue.next)!();
      } catch (error) {
        report(error);
      }
    }
    draining = false;
  }

  /** The stage after the middleware, which may call it at any time, so it keeps order itself. */
  function commit(action: unknown): unknown {
    if (!isAction(action)) {
      throw invalid("dispatch", "an action", action, 'an object with a string "type"');
    }
    if ((phase !== IDLE || closed) && tryToQueue(commit, action)) return action;
    const before = state;
    const last = newest;
    try {
      phase = LOCKED;
      state = reducer(before, action as A);
      phase = DELIVERING;
      deliver(action);
      if (!Object.is(state, before)) {
        for (let link = subscribers.next; link.rank <= last; link = link.next) {
          try {
            link.item?.(state);
          } catch (error) {
            report(error);
          }
        }
      }
    } finally {
      phase = IDLE;
    }
    if (queue.next !== queue && !depth) drain();
    return action;
  }

  function pass(action: unknown): unknown {
    if (tryToQueue(pass, action)) return action;
    depth++;
    try {
      return chain(action);
    } finally {
      depth--;
      drain();
    }
  }

  const getState = (): S => state;
  const api = { getState, dispatch: pass as <Result>(action: unknown) => Result };
  const chain = middleware.map((each) => each(api)).reduceRight((next, wrap) => wrap(next), commit);
  phase = IDLE;

  function subscribe(listener: (state: S) => void): () => void {
    assertFunction("subscribe", "the listener", listener);
    return add(subscribers, listener);
  }

  async function close(): Promise<void> {
    closed = true;
    // A dispatch that is under way still reaches its subscribers.
    await undefined;
    while (remove(subscribers.next));
  }

  return [getState, middleware.length ? pass : commit, subscribe, close];
}
