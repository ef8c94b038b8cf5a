import { type Action, isAction, notAnAction } from "../action.ts";
import { assertFunction } from "../support/arguments.ts";
import { add, isEmpty, List, push, shift } from "../support/linked_list.ts";

/**
 * Wraps `dispatch`, in the shape of Redux's middleware.
 *
 * @category Store
 */
export type Middleware<S = unknown> = (
  store: { getState(): S; dispatch<Result = unknown>(action: unknown): Result },
) => (next: (action: unknown) => unknown) => (action: unknown) => unknown;

type Dispatch = (action: unknown, ...more: unknown[]) => unknown;

type Reducer<S> = (state: S, action: Action) => S;

/** The half of a store or a slice that has to do with its state. */
export interface StateSource<S> {
  readonly getState: () => S;
  readonly dispatch: Dispatch;
  readonly subscribe: (listener: (state: S) => void) => () => void;
  /** Refuses further actions, and lets go of the subscribers. */
  readonly close: () => void;
}

/** Holds the state, and takes actions one at a time: middleware, reducer, effects, subscribers. */
export interface Dispatcher<S> extends StateSource<S> {
  readonly isReducing: () => boolean;
  readonly wrapReducer: (wrap: (reducer: Reducer<S>) => Reducer<S>) => void;
  /** Sets the state with no action, calls `first`, and then tells the subscribers. */
  readonly change: (next: S, first: () => void) => void;
}

interface DispatcherOptions<S> {
  readonly state: S;
  readonly reducer: Reducer<S>;
  readonly middleware: readonly Middleware<S>[];
  /** Hands an action to the effects, once the reducer has seen it. */
  readonly deliver: (action: Action) => void;
  /** Takes an error that has no caller to go to. */
  readonly report: (error: unknown) => void;
}

interface Subscriber<S> {
  readonly listener: (state: S) => void;
  /** The number of the last change that it knows of. */
  heard: number;
}

/** An action may go through now. */
const IDLE = 0;
/** Effects and subscribers are hearing of an action, so the next one must queue. */
const DELIVERING = 1;
/** A reducer is running, or middleware is being set up, so no action is allowed. */
const LOCKED = 2;

export function createDispatcher<S>(options: DispatcherOptions<S>): Dispatcher<S> {
  const { middleware, deliver, report } = options;
  const subscribers = new List<Subscriber<S>>();
  const queue = new List<() => void>();
  let { state, reducer } = options;
  /** How often the state has changed. */
  let changes = 0;
  let phase = LOCKED;
  let isClosed = false;
  let isDraining = false;
  /** How many dispatches are inside the middleware. */
  let depth = 0;

  function getState(): S {
    return state;
  }

  /** Whether an action that comes now must queue. Throws if none is allowed. */
  function mustQueue(): boolean {
    if (phase === LOCKED) {
      throw new Error("Cannot dispatch: a reducer or middleware set-up is running");
    }
    const wasQueued = isDraining && phase === IDLE;
    if (isClosed && !wasQueued) throw new Error("Cannot dispatch: the store is disposed");
    return phase === DELIVERING;
  }

  function enqueue(dispatch: Dispatch, action: unknown, ...more: unknown[]): unknown {
    push(queue, () => dispatch(action, ...more));
    return action;
  }

  function drain(): void {
    if (isDraining) return;
    isDraining = true;
    for (let next = shift(queue); next; next = shift(queue)) {
      try {
        next();
      } catch (error) {
        report(error);
      }
    }
    isDraining = false;
  }

  /** Calls each subscriber that has not heard of the newest change. */
  function notify(): void {
    for (let link = subscribers.next; link !== subscribers; link = link.next) {
      const subscriber = link.item;
      if (subscriber === undefined || subscriber.heard === changes) continue;
      subscriber.heard = changes;
      const { listener } = subscriber;
      try {
        listener(state);
      } catch (error) {
        report(error);
      }
    }
  }

  /** The step after the middleware. That may call it at any time, so it keeps order itself. */
  function commit(action: unknown): unknown {
    if (!isAction(action)) throw notAnAction(action);
    if ((phase !== IDLE || isClosed) && mustQueue()) return enqueue(commit, action);
    try {
      phase = LOCKED;
      const next = reducer(state, action);
      const isChange = !Object.is(next, state);
      if (isChange) changes++;
      state = next;
      phase = DELIVERING;
      deliver(action);
      if (isChange) notify();
    } finally {
      phase = IDLE;
    }
    if (queue.next !== queue && depth === 0) drain();
    return action;
  }

  function change(next: S, first: () => void): void {
    if (!Object.is(next, state)) changes++;
    state = next;
    if (phase === DELIVERING) {
      // Subscribers are never called inside each other, and some may have had their turn.
      push(queue, announce);
      first();
    } else {
      announce(first);
    }
  }

  function announce(first?: () => void): void {
    phase = DELIVERING;
    first?.();
    notify();
    phase = IDLE;
    if (depth === 0) drain();
  }

  /** Some of Redux's middleware takes further arguments, so they are passed on. */
  function passMiddleware(action: unknown, ...more: unknown[]): unknown {
    if (mustQueue()) return enqueue(passMiddleware, action, ...more);
    depth++;
    try {
      return chain(action, ...more);
    } finally {
      depth--;
      drain();
    }
  }

  function subscribe(listener: (state: S) => void): () => void {
    assertFunction("subscribe", "the listener", listener);
    return add(subscribers, { listener, heard: changes });
  }

  async function close(): Promise<void> {
    isClosed = true;
    // A dispatch that is under way still reaches its subscribers.
    await undefined;
    while (!isEmpty(subscribers)) shift(subscribers);
  }

  const api = { getState, dispatch: passMiddleware as <Result>(action: unknown) => Result };
  const chain: Dispatch = middleware.map((each) => each(api)).reduceRight(
    (next, wrap) => wrap(next),
    commit,
  );
  phase = IDLE;

  return {
    getState,
    dispatch: middleware.length ? passMiddleware : commit,
    subscribe,
    close,
    isReducing: () => phase === LOCKED,
    wrapReducer(wrap) {
      reducer = wrap(reducer);
    },
    change,
  };
}
