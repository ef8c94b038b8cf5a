// The error that a cancelled run gets, and the choice of the yield at which its generator is
// closed.
//
// To close a generator is to call its `return`. Closing a generator that stands inside a `finally`
// block abandons the rest of its clean-up:
//
//   try { await delay(1000); } finally { yield stopped(); socket.close(); }
//
// Not closing a generator whose `catch` swallowed the cancellation lets it work on:
//
//   try { await delay(1000); } catch { yield failed(); charge(); }
//
// No engine tells where a generator stands, so `Grace` judges by the generator's source and by what
// the generator does. Either way, nothing that a cancelled generator yields is dispatched.

import { isAction } from "../action.ts";
import { mayYieldInFinally } from "./clean_up.ts";
import type { WaitLog } from "./run.ts";

let reason: Error | undefined;

function createReason(): Error {
  const message = "The run was cancelled";
  if (typeof DOMException === "function") return new DOMException(message, "AbortError");
  return Object.assign(new Error(message), { name: "AbortError" });
}

/** The error with which runs are cancelled. All runs share it, to save a stack trace for each. */
export function cancellation(): Error {
  reason ??= createReason();
  return reason;
}

/**
 * Whether `error` is a cancellation. A library may have replaced it with an error of its own, as
 * axios does with `CanceledError`, or may have wrapped it as the `cause` of another error.
 */
export function isCancellation(error: unknown): boolean {
  const name = (error as Partial<Error> | undefined)?.name;
  if (name === "AbortError" || name === "CanceledError") return true;
  // A set visits each error once, so the loop ends even if the causes form a cycle.
  const chain = new Set([error]);
  for (const each of chain) chain.add((each as Partial<Error> | undefined)?.cause);
  return chain.has(cancellation());
}

/**
 * How many yields a generator that may be in clean-up can make before it is first closed. Clean-up
 * that is written by hand has fewer, and a loop is still stopped soon.
 */
const YIELDS_BEFORE_CLOSING = 16;

/**
 * How many yields a generator can make, counted from the cancellation, before it is closed a second
 * time. That is up to 16 before it is first closed, 1 at which it is closed, and at least 16 for
 * its `finally` blocks.
 */
const YIELDS_IN_ALL = 33;

/**
 * How many times a generator is closed with `return` before an error is thrown into it. Each
 * `return` exits one `finally` block, and nobody nests this many. So a generator that survives this
 * many is ignoring `return`.
 */
const MAX_RETURNS = 16;

/**
 * Takes one cancelled generator to its end. At each yield, `Grace` either lets the generator go on,
 * or closes it. Closing sends the generator into its next `finally` block, where it may yield
 * again.
 *
 * - Not closed yet: the generator goes on only if it may be in a `finally` block, and for no more
 *   than `YIELDS_BEFORE_CLOSING` yields.
 * - Closed once: the generator has yielded in spite of that, so it is probably in a `finally`
 *   block. It goes on, up to `YIELDS_IN_ALL` yields.
 * - Closed twice: this is too long for clean-up, or the generator is back at work. It is closed at
 *   every yield from here on. A generator can get back to work in `while (true) yield* step()`: if
 *   `step` yields while it is being closed and is then resumed, only `step` ends, and the loop goes
 *   on.
 *
 * In each of these states, a generator that is seen to loop is closed. A "wait" is a `delay`, a
 * `take` or the read of a stream.
 */
export class Grace {
  readonly #waits: WaitLog;
  /**
   * Whether the cancellation may have sent the generator into a `finally` block that yields. That
   * needs a wait which the cancellation has cut short, and such a block in the source.
   */
  readonly #mayBeInFinally: boolean;
  /** How many times the generator has yielded since its run was cancelled. */
  #yields = 0;
  #closings = 0;
  /**
   * For each action type that the generator has yielded since it was last closed, how many waits
   * the run had begun when that type was first yielded.
   */
  readonly #waitsAtFirstYield = new Map<unknown, number>();

  /** `fn` is the effect or handler that made the generator. */
  constructor(fn: object, waits: WaitLog) {
    this.#waits = waits;
    this.#mayBeInFinally = waits.wasInterrupted && mayYieldInFinally(fn);
  }

  /** Resumes `generator` after it has yielded, either to let it go on or to close it there. */
  resume(generator: AsyncGenerator<unknown>, yielded: unknown): Promise<IteratorResult<unknown>> {
    this.#yields++;
    if (this.#mayGoOn() && !this.#isLooping(yielded)) return generator.next();
    this.#closings++;
    this.#waitsAtFirstYield.clear();
    // When tsc compiles `yield*` to a target below ES2018, the outer generator survives a `return`.
    // Only an error ends it.
    const isDeaf = this.#closings > MAX_RETURNS;
    return isDeaf ? generator.throw(cancellation()) : generator.return(undefined);
  }

  #mayGoOn(): boolean {
    if (this.#closings === 0) return this.#mayBeInFinally && this.#yields <= YIELDS_BEFORE_CLOSING;
    return this.#closings === 1 && this.#yields <= YIELDS_IN_ALL;
  }

  /**
   * Whether the generator has yielded this action type before, and has begun a wait in between.
   * Clean-up seldom does that, but a loop does:
   *
   *   while (true) { await delay(1000).catch(() => {}); yield { type: "ticked" }; }
   */
  #isLooping(yielded: unknown): boolean {
    const type = isAction(yielded) ? yielded.type : undefined;
    const waits = this.#waits.sinceCancellation;
    const waitsThen = this.#waitsAtFirstYield.get(type) ?? waits;
    this.#waitsAtFirstYield.set(type, waitsThen);
    return waits > waitsThen;
  }
}
