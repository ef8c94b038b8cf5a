import { type Action, assertAction } from "./action.ts";
import { Queue } from "./queue.ts";
import { Listeners, Router } from "./router.ts";

type Stage = (action: unknown) => unknown;

/** Wraps `dispatch`, in the shape of Redux's middleware. */
export type Middleware<S = unknown> = (
  store: { getState(): S; dispatch<Result = unknown>(action: unknown): Result },
) => (next: (action: unknown) => unknown) => (action: unknown) => unknown;

/** Holds the state, and takes actions one at a time: middleware, reducer, effects, subscribers. */
export class Dispatcher<S, A extends Action> {
  state: S;
  disposed = false;
  readonly router: Router = new Router();
  readonly subscribers: Listeners<S> = new Listeners();

  readonly #reducer: (state: S, action: A) => S;
  readonly #report: (error: unknown) => void;
  /** The middleware chain, if there is one. */
  readonly #chain: Stage | undefined;
  readonly #queue = new Queue<() => void>();
  /** What is under way that forbids a dispatch. */
  #forbidden: string | undefined = "middleware is being set up";
  #delivering = false;
  #draining = false;
  /** How many dispatches are inside the middleware. */
  #depth = 0;

  constructor(
    state: S,
    reducer: (state: S, action: A) => S,
    middleware: readonly Middleware<S>[],
    report: (error: unknown) => void,
  ) {
    this.state = state;
    this.#reducer = reducer;
    this.#report = report;
    const api = { getState: () => this.state, dispatch: (a: unknown) => this.dispatch(a) as never };
    // Middleware may call `next` at any later time, so the last stage keeps order on its own.
    const last: Stage = (action) => this.#send(action, undefined);
    if (middleware.length) {
      this.#chain = middleware.map((each) => each(api)).reduceRight(
        (next, wrap) => wrap(next),
        last,
      );
    }
    this.#forbidden = undefined;
  }

  dispatch(action: unknown): unknown {
    return this.#send(action, this.#chain);
  }

  #send(action: unknown, chain: Stage | undefined): unknown {
    if (this.#forbidden !== undefined) throw new Error(`Cannot dispatch: ${this.#forbidden}`);
    if (this.disposed && !this.#draining) throw new Error("Cannot dispatch: the store is disposed");
    if (!chain) assertAction(action);
    if (this.#delivering) return this.#defer(action, chain);
    if (chain) return this.#pass(action, chain);
    this.#commit(action as A);
    if (this.#queue.size && !this.#depth) this.#drain();
    return action;
  }

  #defer(action: unknown, chain: Stage | undefined): unknown {
    this.#queue.push(() => this.#send(action, chain));
    return action;
  }

  #pass(action: unknown, chain: Stage): unknown {
    this.#depth++;
    try {
      return chain(action);
    } finally {
      this.#depth--;
      this.#drain();
    }
  }

  #commit(action: A): void {
    const before = this.state;
    const reducer = this.#reducer;
    this.#forbidden = "a reducer is running";
    try {
      this.state = reducer(before, action);
    } finally {
      this.#forbidden = undefined;
    }

    const state = this.state;
    const subscribers = this.subscribers.snapshot();
    this.#delivering = true;
    try {
      this.router.deliver(action);
      if (Object.is(state, before)) return;
      for (let i = 0; i < subscribers.length; i++) {
        const { call } = subscribers[i]!;
        try {
          call?.(state);
        } catch (error) {
          this.#report(error);
        }
      }
    } finally {
      this.#delivering = false;
    }
  }

  #drain(): void {
    if (this.#draining) return;
    this.#draining = true;
    while (this.#queue.size) {
      try {
        this.#queue.shift()();
      } catch (error) {
        this.#report(error);
      }
    }
    this.#draining = false;
  }
}
