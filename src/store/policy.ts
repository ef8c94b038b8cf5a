import { type Action, type Matched, toFilter, type Trigger } from "./action.ts";
import { assertFunction, assertPositive } from "./arguments.ts";
import { drive } from "./drive.ts";
import type { Effect, EffectContext } from "./effect.ts";
import { toArray } from "./list.ts";
import { cancel, Run } from "./run.ts";
import { type Lane, limiting, perKey, replacing, type Schedule } from "./schedule.ts";
import { listen } from "./stream.ts";

/** Options for a policy whose trigger picks actions of type `M`. */
export interface PolicyOptions<A extends Action, M = A> {
  /** Applies the policy to each key on its own. Keys compare as a `Map`'s do. */
  readonly by?: (action: M) => unknown;
  /** Cancels the runs under way and those queued, for every key. Later actions start new ones. */
  readonly until?: Trigger<A>;
  /** Labels errors. */
  readonly name?: string;
}

/** Makes an effect from a trigger and a handler. It takes its state and action types from context. */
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
  return (
    trigger: unknown,
    handler: (action: Action, context: Run) => unknown,
    options: Options = {},
  ) => {
    const call = `call ${kind}`;
    const { by } = options;
    const filter = toFilter(call, trigger);
    const until = toFilter(call, options.until ?? []);
    assertFunction(call, "the handler", handler);
    if (by !== undefined) assertFunction(call, "by", by);
    const schedule = scheduleOf(options);
    const name = options.name ??
      (handler.name ||
        `${kind}(${typeof filter === "function" ? filter.name || "predicate" : filter})`);
    const handle = (run: Run) => handler(run.action!, run);

    function watch(owner: Run): AsyncIterable<unknown> {
      let lane: Lane;

      /** Forgets all that is queued, and cancels all that runs. */
      function reset(): void {
        const open = schedule((action, onEnd) => {
          if (owner.stopped || lane !== current) return;
          const run = new Run(owner.host, name, owner, action);
          run.onEnd = onEnd;
          drive(run, handle);
          return run;
        }, owner);
        const current = lane = by ? perKey(by, open) : open();
        toArray(owner.children).forEach(cancel);
      }

      reset();
      owner.name = name;
      // First, so that an action which matches both cancels the old runs and starts a new one.
      listen(owner, until, reset);
      listen(owner, filter, (action) => lane(action));
      // A stream of nothing, which keeps this run alive and idle until it is cancelled.
      return owner.actions([]);
    }

    // A run of its own, so that `until` spares the other forks of an effect that wraps this one.
    // deno-lint-ignore require-yield
    return async function* (context: Run) {
      assertFunction("run policy", "the context's fork", context?.fork);
      await context.fork(watch).done;
    };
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
export const latest: Policy = /* @__PURE__ */ policy<unknown>("latest", () => replacing);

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
