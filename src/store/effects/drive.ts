// Runs the code of an effect or a handler, and dispatches what it yields. The code gets a context,
// which keeps the `Run` behind it private.

import { looksNative } from "../../shared/turn.ts";
import { type Action, isAction } from "../action.ts";
import type { Context, Effect, Task } from "../effect.ts";
import { Grace } from "../runs/cancellation.ts";
import { RUN, type Run } from "../runs/run.ts";
import { assertFunction, invalid, quote } from "../support/arguments.ts";
import { hide, type Part, reveal } from "../support/internals.ts";
import { openActions } from "../waits/action_stream.ts";
import { delay, untilRefused } from "../waits/wait.ts";

/** An effect, or a handler that has been given its action. */
type Code = (context: Context) => unknown;

/** Hidden on a policy's effect: the code to run when the policy has a run to itself. */
export const IN_OWN_RUN: Part<Code> = "in own run";

/** Starts `effect` as a child of `parent`. If `parent` has stopped, the effect does not start. */
export function fork<S, A extends Action>(parent: Run, effect: Effect<S, A>): Task {
  assertFunction("run effect", "the effect", effect);
  if (parent.isStopped) return refusedTask(parent);
  const run = parent.spawn(effect.name || parent.name);
  drive(run, reveal(effect, IN_OWN_RUN) ?? effect as (context: unknown) => unknown);
  return createTask(run);
}

/**
 * Calls `start` at once, as the code of `run`, and dispatches what its result yields. Never
 * rejects.
 *
 * A policy's `start` only calls the user's `handler`. The policy passes that too, because the
 * handler's source decides when a cancelled generator is closed.
 */
export async function drive(run: Run, start: Code, handler?: object): Promise<void> {
  run.beginCode();
  try {
    const result = start(createContext(run));
    const iterator = iteratorOf(result);
    if (iterator && (isGenerator(iterator) || isCompiledGenerator(iterator))) {
      // This loop is inline, because one more async function would slow every handler.
      let grace: Grace | undefined;
      let step = await iterator.next();
      while (!step.done) {
        const turn = run.host.pace();
        if (turn) await turn;
        if (!run.isCancelled) emit(run, step.value);
        if (run.isCancelled) grace ??= new Grace(handler ?? start, run.waits);
        step = await (grace ? grace.resume(iterator, step.value) : iterator.next());
      }
    } else if (iterator) {
      await drainIterator(run, iterator);
    } else if (handler) {
      assertNothingToDispatch(await result);
    } else {
      const expected = "an async iterable (use async function*)";
      run.fail(invalid("run effect", "its result", result, expected));
      await result;
    }
  } catch (error) {
    run.failUnlessCancellation(error);
    // End in a later microtask, as a generator would. A run never ends inside the call that starts
    // it.
    await undefined;
  }
  run.finishCode();
}

function isGenerator(value: unknown): value is AsyncGenerator<unknown> {
  const tagged = value as { [Symbol.toStringTag]?: string } | undefined;
  return tagged?.[Symbol.toStringTag] === "AsyncGenerator";
}

/**
 * Whether `iterator` is what a compiler makes of an async generator for a target below ES2018.
 *
 * Such an object has no `Symbol.toStringTag`. A `throw` method is no proof either: the iterator of
 * Node's `events.on` has one too, and must be closed at once to stop waiting. So this looks for the
 * marks of each compiler. Babel's helper has `_invoke`, and the helpers of tsc, esbuild and swc
 * make `next` and `throw` from the same function.
 */
function isCompiledGenerator(
  iterator: AsyncIterator<unknown>,
): iterator is AsyncGenerator<unknown> {
  if (!iterator.throw || !iterator.return) return false;
  return "_invoke" in iterator ||
    String(iterator.next) === String(iterator.throw) && !looksNative(iterator.next);
}

function iteratorOf(result: unknown): AsyncIterator<unknown> | undefined {
  if (isGenerator(result)) return result;
  return (result as Partial<AsyncIterable<unknown>> | undefined)?.[Symbol.asyncIterator]?.();
}

/**
 * Throws if a handler returns what it should have yielded, as in `latest("a", () => saved())`. A
 * plain handler's result is ignored, so the action would be lost in silence.
 */
function assertNothingToDispatch(result: unknown): void {
  // A `Response` and a `Blob` have a `type` too, but nobody means them as actions.
  const isMeantAsAction = isAction(result) && !("arrayBuffer" in result);
  const { next, throw: raise } = Object(result) as Partial<Generator>;
  if (!isMeantAsAction && !(typeof next === "function" && typeof raise === "function")) return;
  const found = isMeantAsAction ? `the action ${quote(result.type)}` : "a generator";
  throw new TypeError(
    `Cannot dispatch ${found} that a handler returns: yield from an async function*`,
  );
}

/**
 * Dispatches the values of an iterator that is not a generator, as in `({ actions }) =>
 * actions("a")`. Its `next` may stay pending until the iterator is closed. So it is closed at the
 * moment of cancellation, and not after its next value.
 */
async function drainIterator(run: Run, iterator: AsyncIterator<unknown>): Promise<void> {
  let closing: Promise<void> | undefined;

  async function close(): Promise<void> {
    try {
      await iterator.return?.();
    } catch (error) {
      run.failUnlessCancellation(error);
    }
  }

  // The code that made the iterator may have cancelled its own run.
  if (run.isCancelled) return await close();
  run.onStop(() => {
    if (run.isCancelled) closing = close();
  });

  try {
    for (let step = await iterator.next(); !step.done; step = await iterator.next()) {
      const turn = run.host.pace();
      if (turn) await turn;
      if (!run.isCancelled) emit(run, step.value);
      if (run.isCancelled) return;
    }
  } finally {
    if (closing) await closing;
  }
}

function emit(run: Run, action: unknown): void {
  run.noteYield();
  try {
    run.host.dispatch(action);
  } catch (error) {
    if (isAction(action)) run.host.report(error);
    else run.fail(error);
  }
}

/** Makes the `Task` of a run. Call it once for a run, and never for the run of a handler. */
function createTask(run: Run): Task {
  let done: Promise<void> | undefined;
  return {
    cancel: () => run.cancel(),
    // The promise is made on the first read, which tells `idle` that someone waits for this run.
    get done() {
      done ??= new Promise((resolve) => run.onEnd(() => resolve()));
      run.host.activity.noteChange();
      return done;
    },
  };
}

/** How many refused forks end at once. Clean-up that is written by hand awaits fewer. */
const MOST_PROMPT_FORKS = 16;

/** The handle on a fork that never began, because `parent` had stopped. */
function refusedTask(parent: Run): Task {
  let done: Promise<void> | undefined;

  /**
   * The first refused forks end at once, so that clean-up is not delayed. Later ones wait for the
   * event loop, or `while (true) await fork(effect).done` would freeze the process.
   */
  async function end(): Promise<void> {
    const { waits } = parent;
    if (waits.refusals < MOST_PROMPT_FORKS) waits.noteRefusals(waits.refusals + 1);
    else await untilRefused(parent);
  }

  return {
    cancel() {},
    get done() {
      done ??= end();
      return done;
    },
  };
}

type Members = Record<PropertyKey, unknown>;

/** Stands in for a member that nobody has read yet. */
const UNREAD = /* @__PURE__ */ Symbol("made when it is first read");

/**
 * Makes each member of a context when it is first read, since most runs use few members and an
 * `AbortSignal` is costly. A Proxy also works for `{ ...context }`, and costs far less to create
 * than an object with getters.
 */
class LazyMembers implements ProxyHandler<Members> {
  readonly #run: Run;

  constructor(run: Run) {
    this.#run = run;
  }

  get(members: Members, key: PropertyKey): unknown {
    if (members[key] === UNREAD) members[key] = this.#make(key);
    return members[key];
  }

  getOwnPropertyDescriptor(members: Members, key: PropertyKey): PropertyDescriptor | undefined {
    this.get(members, key);
    return Object.getOwnPropertyDescriptor(members, key);
  }

  #make(key: PropertyKey): unknown {
    const run = this.#run;
    switch (key) {
      case "signal":
        return run.signal;
      case "actions":
        return hide((trigger: unknown = () => true) => openActions(run, trigger), RUN, run);
      case "delay":
        return hide((ms: number) => delay(run, ms), RUN, run);
      default:
        return hide((effect: Effect<unknown, Action>) => fork(run, effect), RUN, run);
    }
  }
}

function createContext(run: Run): Context {
  const state = run.host.getState;
  const members = { actions: UNREAD, state, signal: UNREAD, delay: UNREAD, fork: UNREAD };
  return new Proxy<object>(members, new LazyMembers(run)) as Context;
}
