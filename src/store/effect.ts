import { reasonOf } from "../shared/error_text.ts";
import type { Action, Matched, Trigger } from "./action.ts";
import { quote } from "./support/arguments.ts";

/**
 * A side effect, most often an async generator function. What it yields is dispatched.
 *
 * @category Effects
 */
export type Effect<S, A extends Action> = (context: EffectContext<S, A>) => AsyncIterable<A>;

/**
 * The tools of one run, which is one execution of an effect or a handler. You can destructure the
 * context, or copy it.
 *
 * @category Effects
 */
export interface EffectContext<S, A extends Action> {
  /**
   * Opens a stream of the actions that match `trigger`, or of all actions. The stream buffers them
   * from this call until it is closed or the run ends. Each call gives an independent stream.
   *
   * Loop over the stream with `for await`, or read one action with `take`. Prefer `take` to calling
   * `next()` yourself: `next()` resolves on cancellation, so the code after it runs, and a `next()`
   * that you stop waiting for still consumes an action.
   */
  readonly actions: <const T extends Trigger<A>>(
    trigger?: T,
  ) => AsyncIterableIterator<Matched<A, T>, undefined>;
  /** Gives the current state. */
  readonly state: () => S;
  /** Aborts when this run is cancelled, but not when it ends normally. */
  readonly signal: AbortSignal;
  /** Waits `ms` milliseconds. Rejects with an `AbortError` when this run is cancelled. */
  readonly delay: (ms: number) => Promise<void>;
  /** Starts a child run. A run ends after its children, and cancelling it cancels them. */
  readonly fork: (effect: Effect<S, A>) => Task;
}

/** A context as it is at run time, whatever its store's types. */
export type Context = EffectContext<unknown, Action>;

/**
 * A handle on a run.
 *
 * @category Effects
 */
export interface Task {
  /** Cancels the run and its children. After this call, nothing that they yield is dispatched. */
  cancel(): void;
  /** Settles after the run and its children have cleaned up. It never rejects. */
  readonly done: Promise<void>;
}

/**
 * The failure of an effect, as `onError` receives it. `cause` is what the effect threw.
 *
 * @category Errors
 * @example
 * ```ts
 * import { createStore, EffectError } from "@sheaf/sheaf";
 *
 * await using store = createStore({
 *   state: 0,
 *   reducer: (count) => count + 1,
 *   onError(error) {
 *     if (error instanceof EffectError) console.warn(error.effect, error.action, error.cause);
 *   },
 * });
 * ```
 */
export class EffectError extends Error {
  /** Always `"EffectError"`. */
  override readonly name = "EffectError";
  /**
   * The effect's name: the policy's `name` option, or the function's name, or the policy and its
   * trigger.
   */
  readonly effect: string;
  /** The action that triggered the run, if one did. */
  readonly action: Action | undefined;

  /** Makes the error for an effect that threw `cause`. */
  constructor(effect: string, action: Action | undefined, cause: unknown) {
    const trigger = action ? ` on ${quote(action.type)}` : "";
    super(`Effect ${quote(effect)} failed${trigger}: ${reasonOf(cause)}`, { cause });
    this.effect = effect;
    this.action = action;
  }
}
