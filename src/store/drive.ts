// Runs the code of effects and handlers.

import { isAction } from "./action.ts";
import { assertFunction, invalid } from "./arguments.ts";
import type { Task } from "./effect.ts";
import { fail, onStop, Run, settle, toTask } from "./run.ts";

/** How many yields, or reads of ended streams, a cancelled run may need to get through `finally`. */
export const GRACE = 16;

/** Starts `effect` as a child of `parent`, unless that has stopped. */
export function fork(parent: Run, effect: (context: never) => unknown): Task {
  assertFunction("run effect", "the effect", effect);
  const run = new Run(parent.host, effect.name || parent.name, parent, parent.action);
  if (parent.stopped) settle(run);
  else drive(run, effect);
  return toTask(run);
}

/** Calls `body` now, and dispatches what its result yields. Never rejects. */
export async function drive(run: Run, body: (context: never) => unknown): Promise<void> {
  run.active = true;
  try {
    const result = body(run as never) as AsyncGenerator<unknown> | undefined;
    // A generator is its own iterator, and need not be asked for one.
    const iterator = isGenerator(result) ? result : result?.[Symbol.asyncIterator]?.();
    if (!iterator) {
      const expected = "an async iterable (use async function*)";
      fail(run, invalid("run effect", "its result", result, expected));
      await result;
    } else {
      const isForeign = !isGenerator(iterator);
      if (isForeign) closeOnCancel(run, iterator);
      for (let dropped = 0, step = await iterator.next(); !step.done;) {
        const turn = run.host.pace();
        if (turn) await turn;
        if (!run.cancelled) emit(run, step.value);
        if (run.cancelled && isForeign) break;
        const close = run.cancelled && shouldClose(run, dropped++);
        step = await (close ? iterator.return(undefined) : iterator.next());
      }
    }
  } catch (error) {
    if (!run.cancelled || (error as Error | undefined)?.name !== "AbortError") fail(run, error);
    // End as late as a generator would, so that a queue of runs that throw does not recurse.
    await undefined;
  }
  run.active = false;
  settle(run);
}

function isGenerator(value: AsyncGenerator<unknown> | undefined): boolean {
  return value?.[Symbol.toStringTag as never] === "AsyncGenerator";
}

/**
 * Whether to close a cancelled generator at a yield, after `dropped` others. Closing it inside a
 * `finally` abandons the rest of that block, and nothing tells where it stands. So it gets some
 * grace after an interrupted wait, and again after it is closed. One that outlasts both has
 * escaped, as `yield*` or `catch` can.
 */
function shouldClose(run: Run, dropped: number): boolean {
  return dropped === (run.interrupted ? GRACE : 0) || dropped > 2 * GRACE;
}

/** An iterator that is no generator may stay blocked until it is closed, so that cannot wait. */
function closeOnCancel(run: Run, iterator: AsyncIterator<unknown>): void {
  // deno-lint-ignore require-yield
  async function* close(): AsyncGenerator<never> {
    await iterator.return?.();
  }
  onStop(run, () => run.cancelled && drive(new Run(run.host, run.name, run), close));
}

function emit(run: Run, action: unknown): void {
  run.yields++;
  try {
    run.host.dispatch(action);
  } catch (error) {
    if (isAction(action)) run.host.report(error);
    else fail(run, error);
  }
}
