// Runs the code of effects and handlers.

import { type Action, isAction } from "./action.ts";
import { assertFunction, invalid } from "./arguments.ts";
import { type Context, createContext } from "./context.ts";
import type { Effect, Task } from "./effect.ts";
import { Grace } from "./grace.ts";
import type { Run } from "./run.ts";
import { createTask } from "./task.ts";

/** An effect, or a handler that has been given its action. */
type Code = (context: Context) => unknown;

/** Starts `effect` as a child of `parent`, unless that has stopped. */
export function fork<S, A extends Action>(parent: Run, effect: Effect<S, A>): Task {
  assertFunction("run effect", "the effect", effect);
  const run = parent.spawn(effect.name || parent.name);
  if (parent.isStopped) run.finishCode();
  else drive(run, effect as (context: unknown) => unknown);
  return createTask(run);
}

/**
 * Calls `start` now, as the code of `run`, and dispatches what its result yields. Never rejects.
 * `fn` is the user's function, where `start` only passes the call on to it.
 */
export async function drive(run: Run, start: Code, fn: object = start): Promise<void> {
  run.beginCode();
  try {
    const result = start(createContext(run, fork));
    const iterator = iteratorOf(result);
    if (isGenerator(iterator)) {
      // This loop stands here because one more async function would slow every handler.
      let grace: Grace | undefined;
      let step = await iterator.next();
      while (!step.done) {
        const turn = run.host.pace();
        if (turn) await turn;
        if (!run.isCancelled) emit(run, step.value);
        if (run.isCancelled) grace ??= new Grace(fn, run.waits);
        const shouldClose = grace?.shouldClose(step.value);
        step = await (shouldClose ? iterator.return(undefined) : iterator.next());
      }
    } else if (iterator) {
      await drainIterator(run, iterator);
    } else {
      const expected = "an async iterable (use async function*)";
      run.fail(invalid("run effect", "its result", result, expected));
      await result;
    }
  } catch (error) {
    run.failUnlessCancellation(error);
    // End as late as a generator would, so that a queue of runs that throw does not recurse.
    await undefined;
  }
  run.finishCode();
}

function isGenerator(value: unknown): value is AsyncGenerator<unknown> {
  const tagged = value as { [Symbol.toStringTag]?: string } | undefined;
  return tagged?.[Symbol.toStringTag] === "AsyncGenerator";
}

function iteratorOf(result: unknown): AsyncIterator<unknown> | undefined {
  if (isGenerator(result)) return result;
  return (result as Partial<AsyncIterable<unknown>> | undefined)?.[Symbol.asyncIterator]?.();
}

/** An iterator that is no generator may stay blocked until it is closed, so that cannot wait. */
async function drainIterator(run: Run, iterator: AsyncIterator<unknown>): Promise<void> {
  // deno-lint-ignore require-yield
  async function* close(): AsyncGenerator<never> {
    await iterator.return?.();
  }
  run.onStop(() => {
    if (run.isCancelled) drive(run.spawn(run.name), close);
  });

  let step = await iterator.next();
  while (!step.done) {
    const turn = run.host.pace();
    if (turn) await turn;
    if (!run.isCancelled) emit(run, step.value);
    if (run.isCancelled) return;
    step = await iterator.next();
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
