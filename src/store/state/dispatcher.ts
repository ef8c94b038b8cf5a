// The dispatcher holds a store's state, and takes one action at a time through four steps: the
// middleware, the reducer, the effects and the subscribers.
//
// An action that is dispatched during the last two steps is queued until they end. So every effect
// and every subscriber sees the actions in the same order as the reducer does.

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

/** The half of a store or a slice that has to do with its state. Each function works detached. */
export interface StateSource<S> {
  readonly getState: () => S;
  readonly dispatch: Dispatch;
  readonly subscribe: (listener: (state: S) => void) => () => void;
  /** Refuses further actions, and releases the subscribers. */
  readonly close: () => void;
}

interface DispatcherOptions<S> {
  readonly state: S;
  readonly reducer: Reducer<S>;
  readonly middleware: readonly Middleware<S>[];
  /** Hands an action to the effects, once the reducer has seen it. */
  readonly deliver: (action: Action) => void;
  /** Takes an error that has no caller to go to: a subscriber's, or a queued action's. */
  readonly report: (error: unknown) => void;
}

interface Subscriber<S> {
  readonly listener: (state: S) => void;
  /**
   * The version of the state when the listener was last called, or when it subscribed. So no
   * listener is called twice for one change, or for a change that came before it subscribed.
   */
  version: number;
}

// The phase says what happens to an action that is dispatched at this moment.

/** The action is processed at once. */
const IDLE = 0;
/** The action is queued, since effects or subscribers are being told of an earlier one. */
const DELIVERING = 1;
/** `dispatch` throws, since a reducer is running or the middleware is being set up. */
const LOCKED = 2;

type Phase = typeof IDLE | typeof DELIVERING | typeof LOCKED;

/**
 * The state of a root store, with its subscribers and its queue of actions.
 *
 * A function that users hold is an arrow function, so that it works detached. A user's function is
 * called through a local variable, so that it does not get the dispatcher as `this`.
 *
 * The members are `private`, and not `#private` or variables of a closure, because V8 reads plain
 * fields fastest. Users never hold the dispatcher itself.
 */
export class Dispatcher<S> implements StateSource<S> {
  readonly dispatch: Dispatch;

  private state: S;
  /** How many times the state has changed. */
  private version = 0;
  private reducer: Reducer<S>;
  /** The middleware, joined into one function that ends in `commit`. */
  private readonly chain: Dispatch;
  private readonly deliver: (action: Action) => void;
  private readonly report: (error: unknown) => void;
  private readonly subscribers = new List<Subscriber<S>>();
  /** The dispatches that wait for a delivery to end, the oldest first. */
  private readonly queue = new List<() => void>();
  private phase: Phase = LOCKED;
  private isClosed = false;
  private isDraining = false;
  /**
   * How many dispatches are inside the middleware. While there is one, `commit` leaves the queue
   * alone, so that a logger sees the result of its own action: `next(action); log(getState())`.
   */
  private depth = 0;

  constructor({ state, reducer, middleware, deliver, report }: DispatcherOptions<S>) {
    this.state = state;
    this.reducer = reducer;
    this.deliver = deliver;
    this.report = report;
    // The steps are methods behind small arrow functions, since V8 optimises a method further.
    const passMiddleware: Dispatch = (action, ...more) => this.passMiddleware(action, ...more);
    const commit: Dispatch = (action) => this.commit(action);
    const dispatch = passMiddleware as <Result>(action: unknown) => Result;
    const api = { getState: this.getState, dispatch };
    this.chain = middleware.map((each) => each(api)).reduceRight(
      (next, wrap) => wrap(next),
      commit,
    );
    this.dispatch = middleware.length ? passMiddleware : commit;
    this.phase = IDLE;
  }

  readonly getState = (): S => this.state;

  readonly subscribe = (listener: (state: S) => void): () => void => {
    assertFunction("subscribe", "the listener", listener);
    return add(this.subscribers, { listener, version: this.version });
  };

  readonly close = async (): Promise<void> => {
    this.isClosed = true;
    // A subscriber may dispose the store, and the later subscribers must still hear of that change.
    // So they are released a microtask later.
    await undefined;
    while (!isEmpty(this.subscribers)) shift(this.subscribers);
  };

  isReducing(): boolean {
    return this.phase === LOCKED;
  }

  /**
   * Replaces the reducer. The first `mount` does so, to run the slices' reducers after the root's.
   */
  wrapReducer(wrap: (reducer: Reducer<S>) => Reducer<S>): void {
    this.reducer = wrap(this.reducer);
  }

  /**
   * Sets the state with no action, calls `first`, and then tells the subscribers. `mount` adds a
   * slice's state in this way, and starts the slice's effects in `first`.
   */
  change(next: S, first: () => void): void {
    if (!Object.is(next, this.state)) this.version++;
    this.state = next;
    if (this.phase === DELIVERING) {
      // In `store.subscribe(() => mount(store, …))`, some subscribers have been called already.
      // They hear of this change from the queue, since one subscriber is never called inside
      // another.
      push(this.queue, () => this.announce());
      first();
    } else {
      this.announce(first);
    }
  }

  /**
   * The first step of a dispatch. Some of Redux's middleware takes more arguments than the action.
   */
  private passMiddleware(action: unknown, ...more: unknown[]): unknown {
    if (this.mustQueue()) return this.enqueue(this.passMiddleware, action, ...more);
    const chain = this.chain;
    this.depth++;
    try {
      return chain(action, ...more);
    } finally {
      this.depth--;
      this.drain();
    }
  }

  /**
   * The steps after the middleware: the reducer, the effects and the subscribers. It checks the
   * phase again, since middleware may call `next` at any time: `setTimeout(() => next(action))`.
   */
  private commit(action: unknown): unknown {
    if (!isAction(action)) throw notAnAction(action);
    // The first test spares the usual dispatch a call.
    if ((this.phase !== IDLE || this.isClosed) && this.mustQueue()) {
      return this.enqueue(this.commit, action);
    }
    const reducer = this.reducer;
    try {
      this.phase = LOCKED;
      const next = reducer(this.state, action);
      const isChange = !Object.is(next, this.state);
      if (isChange) this.version++;
      this.state = next;
      this.phase = DELIVERING;
      this.deliver(action);
      if (isChange) this.notify();
    } finally {
      this.phase = IDLE;
    }
    if (this.queue.next !== this.queue && this.depth === 0) this.drain();
    return action;
  }

  /**
   * Whether an action that is dispatched at this moment must be queued. Throws if it is refused.
   */
  private mustQueue(): boolean {
    if (this.phase === LOCKED) {
      throw new Error("Cannot dispatch: a reducer or middleware set-up is running");
    }
    // An action that was queued before disposal is still processed, as when a subscriber calls
    // `store.dispatch(saved); store.dispose()`.
    const wasQueued = this.isDraining && this.phase === IDLE;
    if (this.isClosed && !wasQueued) throw new Error("Cannot dispatch: the store is disposed");
    return this.phase === DELIVERING;
  }

  /** Queues a call of `step`, which is one of the two methods above. */
  private enqueue(step: Dispatch, action: unknown, ...more: unknown[]): unknown {
    push(this.queue, () => step.call(this, action, ...more));
    return action;
  }

  /** Runs the queued dispatches, and any that they queue, in one loop that does not nest. */
  private drain(): void {
    if (this.isDraining) return;
    this.isDraining = true;
    for (let next = shift(this.queue); next; next = shift(this.queue)) {
      try {
        next();
      } catch (error) {
        this.report(error);
      }
    }
    this.isDraining = false;
  }

  /** Tells the subscribers of a change that no action made. Actions are queued meanwhile. */
  private announce(first?: () => void): void {
    this.phase = DELIVERING;
    first?.();
    this.notify();
    this.phase = IDLE;
    if (this.depth === 0) this.drain();
  }

  /** Calls each subscriber that has not seen the current version of the state. */
  private notify(): void {
    const subscribers = this.subscribers;
    for (let link = subscribers.next; link !== subscribers; link = link.next) {
      const subscriber = link.item;
      // A link has no item if its subscriber was removed during this loop.
      if (subscriber === undefined || subscriber.version === this.version) continue;
      subscriber.version = this.version;
      const { listener } = subscriber;
      try {
        listener(this.state);
      } catch (error) {
        this.report(error);
      }
    }
  }
}
