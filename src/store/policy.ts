import { type Action, type Filter, type Matched, toFilter, type Trigger } from "./action.ts";
import { assertFunction, assertPositive } from "./arguments.ts";
import { type Context, runOf } from "./context.ts";
import type { Effect, EffectContext } from "./effect.ts";
import type { Fits, Handler, Supplying } from "./handler.ts";
import { hide } from "./hidden.ts";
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
 * Makes an effect from a trigger and a handler that yields. It takes its state and action types
 * from context. Sheaf's four policies fit this type, and take a plain function as well.
 */
export type Policy<Extra = unknown> = <
  // With no constraint at all, the compiler finds no declared function to fit this type.
  S extends unknown,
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

/** Checks the arguments of the policy `kind`, and makes its effect. */
function createPolicy<S, A extends Action>(
  kind: string,
  schedule: Schedule,
  picks: unknown,
  handler: object,
  options: object = {},
): Effect<S, A> {
  const attempt = `call ${kind}`;
  const { by, name, until } = options as PolicyOptions<Action>;
  const trigger = toFilter(attempt, picks);
  assertFunction(attempt, "the handler", handler);
  if (by !== undefined) assertFunction(attempt, "by", by);
  const handle = handler as Rules["handler"];
  return toEffect({
    name: name ?? (handle.name || `${kind}(${showFilter(trigger)})`),
    trigger,
    until: toFilter(attempt, until ?? []),
    by,
    handler: handle,
    schedule,
  });
}

function showFilter(filter: Filter): string {
  return typeof filter === "function" ? filter.name || "predicate" : filter.join();
}

/**
 * A policy needs a run of its own, so that `until` spares the forks of an effect around it. `fork`
 * gives it one directly. Called by another effect, it forks itself.
 */
function toEffect(rules: Rules): (context: unknown) => AsyncIterable<never> {
  const inOwnRun = (context: Context) => watch(runOf(context, "run policy"), rules);
  // deno-lint-ignore require-yield
  return hide(async function* (given: unknown) {
    const context = given as Context;
    assertFunction("run policy", "the context's fork", context?.fork);
    await context.fork(inOwnRun).done;
  }, { watch: inOwnRun });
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
export function latest<S, A extends Action, const T extends Trigger<A>, H extends Handler<S, A, T>>(
  this: Fits<H, A>,
  trigger: T,
  handler: H & Supplying<S, A>,
  options?: NoInfer<PolicyOptions<A, Matched<A, T>>>,
): Effect<S, A> {
  return createPolicy("latest", replacing(), trigger, handler, options);
}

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
export function serial<S, A extends Action, const T extends Trigger<A>, H extends Handler<S, A, T>>(
  this: Fits<H, A>,
  trigger: T,
  handler: H & Supplying<S, A>,
  options?: NoInfer<PolicyOptions<A, Matched<A, T>>>,
): Effect<S, A> {
  return createPolicy("serial", limiting(1, "queue"), trigger, handler, options);
}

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
export function concurrent<
  S,
  A extends Action,
  const T extends Trigger<A>,
  H extends Handler<S, A, T>,
>(
  this: Fits<H, A>,
  trigger: T,
  handler: H & Supplying<S, A>,
  options?: NoInfer<PolicyOptions<A, Matched<A, T>>> & { readonly limit?: number },
): Effect<S, A> {
  const { limit = Infinity } = options ?? {};
  assertPositive("call concurrent", "limit", limit);
  return createPolicy("concurrent", limiting(limit, "queue"), trigger, handler, options);
}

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
export function leading<
  S,
  A extends Action,
  const T extends Trigger<A>,
  H extends Handler<S, A, T>,
>(
  this: Fits<H, A>,
  trigger: T,
  handler: H & Supplying<S, A>,
  options?: NoInfer<PolicyOptions<A, Matched<A, T>>>,
): Effect<S, A> {
  return createPolicy("leading", limiting(1, "ignore"), trigger, handler, options);
}
