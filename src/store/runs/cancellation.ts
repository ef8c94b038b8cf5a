// What a cancelled run is told, and at which yield its generator is closed.

import { isAction } from "../action.ts";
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

// Decides at which yield a cancelled generator is closed.
//
// Closing a generator that stands inside a `finally` block abandons the rest of its clean-up. Not
// closing one whose `catch` swallowed the cancellation lets it work on. No engine tells where a
// generator stands, so this file goes by its source and by what it does.

/**
 * How many yields, or reads of ended streams, a cancelled run may need to get through `finally`.
 */
export const GRACE = 16;

/** Where a `finally` block begins, or where the yields of another generator may come from. */
const FINALLY_OR_DELEGATE = /\bfinally\b|\bfor\s+await\b|\.\s*next\b/;
/** A comment after `yield` may hide a star. */
const YIELD_STAR = /\byield\s*[*/]/;

const verdicts = /* @__PURE__ */ new WeakMap<object, boolean>();

/**
 * False only if the source of `fn` shows that no yield is in a `finally`, its own or a delegate's.
 */
function mayYieldInFinally(fn: object): boolean {
  let verdict = verdicts.get(fn);
  if (verdict === undefined) {
    const isNative = Object.prototype.toString.call(fn) === "[object AsyncGeneratorFunction]";
    const source = Function.prototype.toString.call(fn);
    const lastYield = source.lastIndexOf("yield");
    // The source of a bound or proxied function is hidden, and so shows no yield.
    verdict = !isNative || lastYield < 0 || YIELD_STAR.test(source) ||
      FINALLY_OR_DELEGATE.test(source.slice(0, lastYield));
    verdicts.set(fn, verdict);
  }
  return verdict;
}

/** Counts the yields that one cancelled generator is allowed to drop. */
export class Grace {
  readonly #waits: WaitLog;
  /** The generator is closed at any yield after this many. */
  #allowed: number;
  #dropped = 0;
  #closings = 0;
  /** For each type that was dropped, how many waits the cancelled run had begun by then. */
  #waitsAtFirstDrop: Map<unknown, number> | undefined;

  /** `fn` is the effect or handler that made the generator. */
  constructor(fn: object, waits: WaitLog) {
    this.#waits = waits;
    this.#allowed = waits.wasInterrupted && mayYieldInFinally(fn) ? GRACE : 0;
  }

  /** Resumes `generator` after it has yielded: to go on, or to be closed there. */
  resume(generator: AsyncGenerator<unknown>, yielded: unknown): Promise<IteratorResult<unknown>> {
    this.#dropped++;
    if (this.#dropped <= this.#allowed && !this.#isLooping(yielded)) return generator.next();
    // Closing sends it into its `finally` blocks, which get a grace of their own. One that outlasts
    // that too has escaped, as it can through `yield*`, and is closed at every yield.
    this.#closings++;
    this.#allowed = this.#closings > 1 ? 0 : 2 * GRACE + 1;
    this.#waitsAtFirstDrop = undefined;
    // In what tsc makes of `yield*` below ES2018, a return is lost, and only an error gets out.
    const shouldThrow = this.#closings > GRACE;
    return shouldThrow ? generator.throw(cancellation()) : generator.return(undefined);
  }

  /** Whether it has begun a wait since it first yielded this type, as only a loop is likely to. */
  #isLooping(yielded: unknown): boolean {
    const type = isAction(yielded) ? yielded.type : undefined;
    const waits = this.#waits.sinceCancellation;
    this.#waitsAtFirstDrop ??= new Map();
    const waitsThen = this.#waitsAtFirstDrop.get(type) ?? waits;
    this.#waitsAtFirstDrop.set(type, waitsThen);
    return waits > waitsThen;
  }
}
