// The one way in which a run waits. Every kind of wait is built on it.

import type { Run } from "./run.ts";
import { nextTurn } from "./time.ts";
import type { WaitKind } from "./wait_log.ts";

/** A wait, as the code that can end it sees it. Only the first `resolve` or `reject` counts. */
export interface Waiter<T> {
  /** Whether an outcome would still reach the run. */
  readonly isPending: () => boolean;
  readonly resolve: (value: T) => void;
  readonly reject: (error: unknown) => void;
  /** Calls `release` once the wait is over, however it ends. */
  readonly hold: (release: () => void) => void;
}

type Begin<T> = (waiter: Waiter<T>) => void;

/**
 * Waits for what `begin` sets up, unless the run is cancelled first. Cancellation rejects, or gives
 * `ifCancelled` to a wait that was pending and has one. If the run ends first, it never settles.
 */
export function wait<T>(run: Run, kind: WaitKind, begin: Begin<T>, ifCancelled?: T): Promise<T> {
  const promise = run.isStopped ? refuse(run, kind) : race(run, kind, begin, ifCancelled);
  // The run need not await it.
  promise.catch(() => {});
  return promise;
}

/** Enters a wait in the run's log. Returns the function that ends it. */
export function noteWait(run: Run, kind: WaitKind): () => void {
  const noteEnd = run.waits.noteWait(kind, run.isCancelled);
  run.host.activity.noteChange();
  return () => {
    noteEnd(run.isCancelled);
    run.host.activity.noteChange();
  };
}

/**
 * Rejects a turn later. At once, a loop that catches it and tries again would freeze the process.
 */
async function refuse(run: Run, kind: WaitKind): Promise<never> {
  const end = noteWait(run, kind);
  end();
  await nextTurn();
  throw run.reason;
}

function race<T>(run: Run, kind: WaitKind, begin: Begin<T>, ifCancelled?: T): Promise<T> {
  return new Promise((resolve, reject) => {
    const releases = [noteWait(run, kind), run.onStop(end)];
    let isOver = false;

    function end(settle?: () => void): void {
      if (isOver) return;
      isOver = true;
      for (const release of releases.splice(0)) release();
      if (!run.isCancelled) settle?.();
      else if (ifCancelled === undefined) reject(run.reason);
      else resolve(ifCancelled);
    }

    try {
      begin({
        isPending: () => !isOver && !run.isCancelled,
        resolve: (value) => end(() => resolve(value)),
        reject: (error) => end(() => reject(error)),
        hold: (release) => isOver ? release() : releases.push(release),
      });
    } catch (error) {
      end(() => reject(error));
    }
  });
}
