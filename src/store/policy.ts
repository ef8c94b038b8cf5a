import { type Action, type Matched, toFilter, type Trigger } from "./action.ts";
import { assertFunction, assertPositive } from "./arguments.ts";
import type { Effect, EffectContext } from "./effect.ts";
import { createList, type List, push, remove, toArray } from "./list.ts";
import { Run } from "./run.ts";
import { checkBacklog, listen } from "./stream.ts";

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

/** The runs of one key. */
interface Lane {
  readonly queue: List<Action>;
  size: number;
  last: Run | undefined;
}

/**
 * Makes the policy that has `room` for so many runs of one key, unless `limit` says otherwise.
 * `latest` is unbounded, because a run does not wait for the cancelled ones to clean up.
 */
function policy<Extra>(kind: string, room: number): Policy<Extra>;
function policy(kind: string, room: number): unknown {
  return (
    trigger: unknown,
    handler: (action: Action, context: Run) => unknown,
    options: PolicyOptions<Action> & { readonly limit?: number } = {},
  ) => {
    const call = `call ${kind}`;
    const { by, limit = room } = options;
    const filter = toFilter(call, trigger);
    const until = toFilter(call, options.until ?? []);
    assertFunction(call, "the handler", handler);
    if (by !== undefined) assertFunction(call, "by", by);
    assertPositive(call, "limit", limit);
    const capacity = kind === "concurrent" ? limit : room;
    const name = options.name ??
      (handler.name ||
        `${kind}(${typeof filter === "function" ? filter.name || "predicate" : filter})`);

    function watch(owner: Run): AsyncIterable<unknown> {
      const lanes = new Map<unknown, Lane>();
      let queued = 0;

      function start(key: unknown, lane: Lane, action: Action): void {
        const run = lane.last = new Run(owner.host, name, owner, action);
        lane.size++;
        run.onEnd = () => {
          lane.size--;
          // A lane that `until` dropped starts nothing more.
          if (owner.stopped || lanes.get(key) !== lane) return;
          const next = remove(lane.queue.next);
          if (next) {
            queued--;
            start(key, lane, next);
          } else if (!lane.size) {
            if (by) lanes.delete(key);
            lane.last = undefined;
          }
        };
        run.drive(() => handler(action, run));
      }

      owner.name = name;
      // First, so that an action which matches both cancels the old runs and starts a new one.
      owner.onStop(listen(owner, until, () => {
        lanes.clear();
        queued = 0;
        for (const run of toArray(owner.children)) run.cancel();
      }));
      owner.onStop(listen(owner, filter, (action) => {
        const key = by?.(action);
        let lane = lanes.get(key);
        if (!lane) lanes.set(key, lane = { queue: createList(), size: 0, last: undefined });
        if (kind === "latest") lane.last?.cancel();
        if (lane.size < capacity) {
          if (!owner.stopped) start(key, lane, action);
        } else if (kind !== "leading") {
          push(lane.queue, action);
          checkBacklog(owner, ++queued);
        }
      }));
      // A stream of nothing, which keeps this run alive and idle until it is cancelled.
      return owner.actions([]);
    }

    // A run of its own, so that `until` spares the other forks of an effect that wraps this one.
    // deno-lint-ignore require-yield
    return async function* ({ fork }: Run) {
      await fork(watch).done;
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
export const latest: Policy = /* @__PURE__ */ policy<unknown>("latest", Infinity);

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
export const serial: Policy = /* @__PURE__ */ policy<unknown>("serial", 1);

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
  Infinity,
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
export const leading: Policy = /* @__PURE__ */ policy<unknown>("leading", 1);
