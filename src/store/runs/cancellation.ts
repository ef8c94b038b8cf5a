// What a cancelled run is told, and at which yield its generator is closed.
//
// Closing a generator that stands inside a `finally` block abandons the rest of its clean-up. Not
// closing one whose `catch` swallowed the cancellation lets it work on. No engine tells where a
// generator stands, so `Grace` goes by its source and by what it does. Either way, nothing that it
// yields is dispatched.

import { isAction } from "../action.ts";
import { mayYieldInFinally } from "./clean_up.ts";
import type { WaitLog } from "./run.ts";

let reason: Error | undefined;

function createReason(): Error {
  const message = "The run was cancelled";
  if (typeof DOMException === "function") return new DOMException(message, "AbortError");
  return Object.assign(new Error(message), { name: "AbortError" });
}

/** Why runs are cancelled. All share one error, because each would cost a stack trace. */
export function cancellation(): Error {
  reason ??= createReason();
  return reason;
}

/** Whether `error` is a cancellation, perhaps as a library has renamed or wrapped it. */
export function isCancellation(error: unknown): boolean {
  const name = (error as Partial<Error> | undefined)?.name;
  if (name === "AbortError" || name === "CanceledError") return true;
  // A set, because causes may form a ring.
  const chain = new Set([error]);
  for (const each of chain) chain.add((each as Partial<Error> | undefined)?.cause);
  return chain.has(cancellation());
}

/** More yields than clean-up that is written by hand has, and few enough to stop a loop soon. */
const YIELDS_BEFORE_CLOSING = 16;

/** However late it is closed, this leaves 16 more for the clean-up which that sets off. */
const YIELDS_IN_ALL = 33;

/** Each may leave one `finally` block, and nobody nests so many by hand. */
const MOST_RETURNS = 16;

/**
 * Takes one cancelled generator to its end. At each yield it either lets it go on, or closes it with
 * `return`, which sends it into its next `finally` block, where it may yield again.
 *
 * - Not closed yet: it goes on only if it may be in a `finally` block, and for no more than
 *   `YIELDS_BEFORE_CLOSING` yields.
 * - Closed once: it has yielded from a `finally` block, and goes on up to `YIELDS_IN_ALL`.
 * - Closed twice: it is too long for clean-up, or a delegate's clean-up has led it back to work. It is
 *   closed at every yield, and after `MOST_RETURNS` with an error.
 *
 * In any state, one that is seen to loop is closed. A wait is a `delay`, a `take` or a stream's read.
 */
export class Grace {
  readonly #waits: WaitLog;
  /** Whether the cancellation may have sent it into one, by cutting a wait short. */
  readonly #mayBeInFinally: boolean;
  /** Since it was cancelled. */
  #yields = 0;
  #closings = 0;
  /** For each type that it has yielded since it was last closed, its count of waits at the first. */
  readonly #waitsAtFirstYield = new Map<unknown, number>();

  /** `fn` is the effect or handler that made the generator. */
  constructor(fn: object, waits: WaitLog) {
    this.#waits = waits;
    this.#mayBeInFinally = waits.wasInterrupted && mayYieldInFinally(fn);
  }

  /** Resumes `generator` after it has yielded: to go on, or to be closed there. */
  resume(generator: AsyncGenerator<unknown>, yielded: unknown): Promise<IteratorResult<unknown>> {
    this.#yields++;
    if (this.#mayGoOn() && !this.#isLooping(yielded)) return generator.next();
    this.#closings++;
    this.#waitsAtFirstYield.clear();
    // In what tsc makes of `yield*` below ES2018, a return is lost, and only an error gets out.
    const isDeaf = this.#closings > MOST_RETURNS;
    return isDeaf ? generator.throw(cancellation()) : generator.return(undefined);
  }

  #mayGoOn(): boolean {
    if (this.#closings === 0) return this.#mayBeInFinally && this.#yields <= YIELDS_BEFORE_CLOSING;
    return this.#closings === 1 && this.#yields <= YIELDS_IN_ALL;
  }

  /** Whether it has begun a wait since it first yielded this type, as only a loop is likely to. */
  #isLooping(yielded: unknown): boolean {
    const type = isAction(yielded) ? yielded.type : undefined;
    const waits = this.#waits.sinceCancellation;
    const waitsThen = this.#waitsAtFirstYield.get(type) ?? waits;
    this.#waitsAtFirstYield.set(type, waitsThen);
    return waits > waitsThen;
  }
}
