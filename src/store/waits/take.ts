import { type Action, type Matched, toFilter, type Trigger } from "../action.ts";
import type { Context, EffectContext } from "../effect.ts";
import { runOf } from "../runs/run.ts";
import { assertNumber, invalid } from "../support/arguments.ts";
import { listen } from "./action_stream.ts";
import { type Channel, channelOf } from "./channel.ts";
import { wait, type Waiter } from "./wait.ts";

/**
 * Options for {@linkcode take}.
 *
 * @category Effects
 */
export interface TakeOptions {
  /** After this many milliseconds on the store's timers, `take` gives `undefined`. */
  readonly timeout?: number | undefined;
}

/**
 * Waits for the next action that matches a trigger. It rejects if the run is cancelled, so the next
 * line runs only if the action came first.
 *
 * @category Effects
 * @example
 * ```ts
 * import { type Effect, latest, take } from "@sheaf/sheaf";
 *
 * type Action = { type: "asked" | "confirmed" | "declined" | "removed" };
 *
 * const remove: Effect<unknown, Action> = latest("asked", async function* (_, context) {
 *   const answer = await take(context, ["confirmed", "declined"], { timeout: 10_000 });
 *   if (answer?.type === "confirmed") yield { type: "removed" };
 * });
 * ```
 */
export function take<S, A extends Action, const T extends Trigger<A>>(
  context: EffectContext<S, A>,
  from: T,
  options?: { readonly timeout?: undefined },
): Promise<Matched<A, T>>;
/**
 * Takes the oldest buffered value of a stream from `actions` or `events`, or else waits for the
 * next. It rejects if the run is cancelled or the stream is closed.
 *
 * @category Effects
 */
export function take<S, A extends Action, T>(
  context: EffectContext<S, A>,
  from: AsyncIterableIterator<T, undefined>,
  options?: { readonly timeout?: undefined },
): Promise<T>;
/**
 * Reads from a stream, but gives `undefined` after `timeout` and leaves the stream as it was.
 *
 * @category Effects
 */
export function take<S, A extends Action, T>(
  context: EffectContext<S, A>,
  from: AsyncIterableIterator<T, undefined>,
  options: TakeOptions | undefined,
): Promise<T | undefined>;
/**
 * Waits for an action that matches a trigger, but gives `undefined` after `timeout`.
 *
 * @category Effects
 */
export function take<S, A extends Action, const T extends Trigger<A>>(
  context: EffectContext<S, A>,
  from: T,
  options: TakeOptions | undefined,
): Promise<Matched<A, T> | undefined>;
export function take(context: Context, from: unknown, options: TakeOptions = {}): Promise<unknown> {
  const attempt = "call take";
  const run = runOf(context, attempt);
  const channel = channelOf(from);
  const expected = "a trigger, or a stream from actions or events";
  const filter = channel ? [] : toFilter(attempt, from, "from", expected);
  if (Object(options) !== options) throw invalid(attempt, "the options", options, "an object");
  const { timeout } = options;
  if (timeout !== undefined) assertNumber(attempt, "timeout", timeout);

  return wait(run, timeout === undefined ? "action" : "time", (waiter) => {
    if (channel) readOne(channel, waiter);
    else waiter.hold(listen(run, filter, waiter.resolve));
    if (timeout !== undefined && waiter.isPending()) {
      waiter.hold(run.host.startTimer(timeout, () => waiter.resolve(undefined)));
    }
  });
}

function readOne(channel: Channel<unknown>, waiter: Waiter<unknown>): void {
  channel.read({
    ...waiter,
    resolve(step) {
      if (step.done) waiter.reject(new Error("Cannot take: the stream is closed"));
      else waiter.resolve(step.value);
    },
  });
}
