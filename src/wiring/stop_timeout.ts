import { wrongArgument } from "./arguments.ts";
import type { Binding } from "./binding.ts";
import { createBinding } from "./binding_data.ts";
import { toPlaces } from "./place_data.ts";
import { fallback } from "./target.ts";
import { token } from "./token.ts";

/**
 * As a fallback, a child's limit replaces its parent's, and two in one resolver are a duplicate.
 */
const PLACE = /* @__PURE__ */ (() => fallback(token("stopTimeout").of<number>()))();

/**
 * Limits each wait of a shutdown to `ms` milliseconds: for the starts in flight and for each
 * disposer in `dispose`, and for the other starts once one has failed. What outlasts it is named in
 * the error, and the rest goes on. A child inherits the limit, or lists its own.
 *
 * @example
 * ```ts
 * import { createResolver, singleton, stopTimeout, token } from "@sheaf/sheaf";
 * import { assertRejects } from "@std/assert";
 *
 * const Queue = token("Queue").of<string[]>();
 * const app = createResolver([
 *   stopTimeout(10),
 *   singleton(Queue, [], () => [], { dispose: () => new Promise(() => {}) }),
 * ]);
 * app.get(Queue);
 * await assertRejects(() => app.dispose(), AggregateError, "Queue did not stop within 10 ms");
 * ```
 */
export function stopTimeout(ms: number): Binding<never, never, "plain"> {
  const attempt = "bind stopTimeout";
  if (typeof ms !== "number" || !(ms > 0)) {
    throw wrongArgument(attempt, "ms", "a positive number", ms);
  }
  return createBinding("stopTimeout", toPlaces(PLACE, attempt), ms);
}
