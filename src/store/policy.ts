import { type Action, type Matched, toFilter, type Trigger } from "./action.ts";
import { assertFunction, assertPositive } from "./arguments.ts";
import { Context } from "./context.ts";
import type { Effect, EffectContext } from "./effect.ts";
import { Queue } from "./queue.ts";
import { Run } from "./run.ts";
import { checkBacklog, listen, openStream } from "./stream.ts";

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
  readonly key: unknown;
  readonly queue: Queue<Action>;
  running: number;
  newest: Run | undefined;
}

function policy(
  kind: "latest" | "serial" | "concurrent" | "leading",
  trigger: unknown,
  handler: (action: Action, context: Context) => unknown,
  options: PolicyOptions<Action> & { readonly limit?: number } = {},
): (context: unknown) => AsyncIterable<never> {
  const call = `call ${kind}`;
  const { by, limit = Infinity } = options;
  const filter = toFilter(call, "the trigger", trigger);
  const until = toFilter(call, "until", options.until ?? []);
  assertFunction(call, "the handler", handler);
  if (by !== undefined) assertFunction(call, "by", by);
  assertPositive(call, "limit", limit);
  const room = kind === "concurrent" ? limit : kind === "latest" ? Infinity : 1;
  const name = options.name ??
    (handler.name || `${kind}(${typeof filter === "function" ? filter.name : filter.join(", ")})`);

  function watch(owner: Run): void {
    const lanes = new Map<unknown, Lane>();
    let queued = 0;

    function start(lane: Lane, action: Action): void {
      const run = lane.newest = new Run(owner.host, owner, name, action);
      lane.running++;
      run.onEnd = () => {
        lane.running--;
        if (owner.cancelled || lanes.get(lane.key) !== lane) return;
        if (lane.queue.size) {
          queued--;
          start(lane, lane.queue.shift());
        } else if (by && !lane.running) {
          lanes.delete(lane.key);
        }
      };
      run.drive(() => handler(action, new Context(run)));
    }

    // First, so that an action which matches both cancels the old runs and starts a new one.
    owner.onStop(listen(owner, until, () => {
      lanes.clear();
      queued = 0;
      for (const run of owner.children ?? []) run.cancel();
    }));
    owner.onStop(listen(owner, filter, (action) => {
      const key = by?.(action);
      let lane = lanes.get(key);
      if (!lane) lanes.set(key, lane = { key, queue: new Queue(), running: 0, newest: undefined });
      if (kind === "latest") lane.newest?.cancel();
      if (owner.cancelled) return;
      if (lane.running < room) {
        start(lane, action);
      } else if (kind !== "leading") {
        lane.queue.push(action);
        checkBacklog(owner, ++queued);
      }
    }));
  }

  // deno-lint-ignore require-yield
  async function* effect(context: unknown): AsyncGenerator<never> {
    const parent = Context.runOf(context);
    if (parent.stopped) return;
    // A run of its own, so that `until` spares the other children of an effect that wraps this one.
    const owner = new Run(parent.host, parent, name);
    watch(owner);
    await owner.drive(() => openStream(owner, []));
  }
  return effect;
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
export const latest: Policy = (trigger, handler, options) =>
  policy("latest", trigger, handler as never, options as never);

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
export const serial: Policy = (trigger, handler, options) =>
  policy("serial", trigger, handler as never, options as never);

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
export const concurrent: Policy<{ readonly limit?: number }> = (trigger, handler, options) =>
  policy("concurrent", trigger, handler as never, options as never);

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
export const leading: Policy = (trigger, handler, options) =>
  policy("leading", trigger, handler as never, options as never);
