import { type Action, type Filter, type Matched, toFilter, type Trigger } from "./action.ts";
import { assertFunction, assertPositive } from "./arguments.ts";
import { type Context, runOf } from "./context.ts";
import type { Effect, EffectContext } from "./effect.ts";
import { limiting, replacing, type Schedule } from "./schedule.ts";
import { type Rules, watch } from "./watch.ts";

/** Options for a policy whose trigger picks actions of type `M`. */
export interface PolicyOptions<A extends Action, M = A> {
  /** Applies the policy to each key on its own. Keys compare as a `Map`'s do. */
  readonly by?: (action: M) => unknown;
  /** Cancels the runs under way and those queued, for every key. Later actions start new ones. */
  readonly until?: Trigger<A>;
  /** Labels errors. */
  readonly name?: string;
}

/**
 * Makes an effect from a trigger and a handler. It takes its state and action types from context.
 */
export type Policy<Extra = unknown> = <
  S,
  A extends Action,
  const T extends Trigger<A>,
  Handler extends (action: Matched<A, T>, context: EffectContext<S, A>) => AsyncIterable<A>,
>(
  trigger: T,
  // As a type parameter, the handler keeps the literals that it yields. The second half lets an
  // annotated handler supply `S` and `A` where the context does not.
  handler: Handler & ((action: never, context: EffectContext<S, A>) => unknown),
  options?: NoInfer<PolicyOptions<A, Matched<A, T>>> & Extra,
) => Effect<S, A>;

type Options = PolicyOptions<Action> & { readonly limit?: number };

function policy<Extra>(kind: string, scheduleOf: (options: Options) => Schedule): Policy<Extra>;
function policy(kind: string, scheduleOf: (options: Options) => Schedule): unknown {
  return (picks: unknown, handler: Rules["handler"], options: Options = {}) => {
    const attempt = `call ${kind}`;
    const { by } = options;
    const trigger = toFilter(attempt, picks);
    const until = toFilter(attempt, options.until ?? []);
    assertFunction(attempt, "the handler", handler);
    if (by !== undefined) assertFunction(attempt, "by", by);
    const name = options.name ?? (handler.name || `${kind}(${showFilter(trigger)})`);
    return toEffect({ name, trigger, until, by, handler, schedule: scheduleOf(options) });
  };
}

function showFilter(filter: Filter): string {
  return typeof filter === "function" ? filter.name || "predicate" : filter.join();
}

/** The policy gets a run of its own, so that `until` spares the forks of an effect around it. */
function toEffect(rules: Rules): Effect<unknown, Action> {
  // deno-lint-ignore require-yield
  return async function* (context: Context) {
    assertFunction("run policy", "the context's fork", context?.fork);
    await context.fork((own) => watch(runOf(own, "run policy"), rules)).done;
  };
}

/**
 * Cancels the run under way, and starts anew. With a leading `delay`, this is a debounce.
 *
 * @example
 * ```ts
 * import { type Effect, latest } from "@sheaf/sheaf";
 *
 * type Action = { type: "typed" | "paused" };
 *
 * const debounce: Effect<unknown, Action> = latest("typed", async function* (_, { delay }) {
 *   await delay(300);
 *   yield { type: "paused" };
 * });
 * ```
 */
export const latest: Policy = /* @__PURE__ */ policy<unknown>("latest", replacing);

/**
 * Queues each action until the run before it has ended.
 *
 * @example
 * ```ts
 * import { type Effect, serial } from "@sheaf/sheaf";
 *
 * type Action = { type: "edited" | "saved"; text: string };
 *
 * const save: Effect<unknown, Action> = serial("edited", async function* ({ text }, { signal }) {
 *   await fetch("/draft", { method: "PUT", body: text, signal });
 *   yield { type: "saved", text };
 * });
 * ```
 */
export const serial: Policy = /* @__PURE__ */ policy<unknown>("serial", () => limiting(1, "queue"));

/**
 * Runs each action at once. Beyond `limit` runs, it queues them.
 *
 * @example
 * ```ts
 * import { concurrent, type Effect } from "@sheaf/sheaf";
 *
 * type Action = { type: "wanted"; url: string } | { type: "checked"; ok: boolean };
 *
 * const check: Effect<unknown, Action> = concurrent("wanted", async function* ({ url }) {
 *   yield { type: "checked", ok: (await fetch(url, { method: "HEAD" })).ok };
 * }, { limit: 4 });
 * ```
 */
export const concurrent: Policy<{ readonly limit?: number }> = /* @__PURE__ */ policy(
  "concurrent",
  ({ limit = Infinity }) => {
    assertPositive("call concurrent", "limit", limit);
    return limiting(limit, "queue");
  },
);

/**
 * Ignores actions while a run is under way. With a trailing `delay`, this is a throttle.
 *
 * @example
 * ```ts
 * import { type Effect, leading } from "@sheaf/sheaf";
 *
 * type Action = { type: "scrolled" | "measured" };
 *
 * const throttle: Effect<unknown, Action> = leading("scrolled", async function* (_, { delay }) {
 *   yield { type: "measured" };
 *   await delay(100);
 * });
 * ```
 */
export const leading: Policy = /* @__PURE__ */ policy<unknown>(
  "leading",
  () => limiting(1, "ignore"),
);
