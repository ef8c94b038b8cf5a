import type { Action } from "./action.ts";
import { delay } from "./delay.ts";
import { fork } from "./drive.ts";
import { EffectError, type Task } from "./effect.ts";
import { add, createList, flush, type List, push, remove, toArray } from "./list.ts";
import type { Route } from "./router.ts";
import { openStream } from "./stream.ts";
import type { Timers } from "./time.ts";

/** What a run needs from its store. */
export interface Host {
  readonly getState: () => unknown;
  /** Dispatches what a run yields. */
  readonly dispatch: (action: unknown) => unknown;
  readonly report: (error: unknown) => void;
  /** Counts a yield, and gives a promise if that must wait for the event loop. */
  readonly pace: () => Promise<void> | undefined;
  readonly route: Route;
  readonly timers: Timers;
  readonly backlog: number;
  /** Set while someone waits for the store to be idle, and called when it may be. */
  wake?: () => void;
}

let reason: DOMException | undefined;

/** Why runs are cancelled. All share one error, because each costs a stack trace. */
export function cancellation(): DOMException {
  return reason ??= new DOMException("The run was cancelled", "AbortError");
}

/**
 * One run of an effect or handler, in the tree of a store's runs. It is also that run's
 * `EffectContext`, whose members are made when they are read, since most runs use few.
 */
export class Run {
  readonly host: Host;
  readonly parent: Run | undefined;
  readonly action: Action | undefined;
  name: string;
  /** Its place among its parent's children, until it ends. */
  link: List<Run> | undefined;
  children: List<Run> | undefined;
  cleanups: List<() => void> | undefined;
  controller: AbortController | undefined;
  /** Whether its own code has yet to finish. */
  active = false;
  cancelled = false;
  /** Whether it is cancelled or has ended. */
  stopped = false;
  /** How many reads of its streams, and how many of its delays, are pending. */
  reads = 0;
  delays = 0;
  /** How many of its yields have been dispatched. */
  yields = 0;
  /** Whether cancellation cut short a wait that it began after the last of those. */
  interrupted = false;
  /** How often it has read a stream since it was cancelled. */
  lateReads = 0;
  /** Called when it has ended. For a fork, it is set only if someone waits for that. */
  onEnd: ((run: Run) => void) | undefined;

  constructor(host: Host, name: string, parent?: Run, action?: Action) {
    this.host = host;
    this.name = name;
    this.parent = parent;
    this.action = action;
    this.link = push(parent ? parent.children ??= createList() : createList(), this);
  }

  get actions(): (trigger?: unknown) => AsyncIterableIterator<Action> {
    return (trigger = () => true) => openStream(this, trigger);
  }

  get state(): () => unknown {
    return this.host.getState;
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.cancelled) this.controller.abort(cancellation());
    return this.controller.signal;
  }

  get delay(): (ms: number) => Promise<void> {
    return (ms) => delay(this, ms);
  }

  get fork(): (effect: (context: never) => unknown) => Task {
    return (effect) => fork(this, effect);
  }
}

/** A run and all below it, parents first. */
export function tree(run: Run): Run[] {
  const runs = [run];
  for (const run of runs) toArray(run.children, runs);
  return runs;
}

/** Calls `cleanup` when `run` stops. Returns the function that takes this back. */
export function onStop(run: Run, cleanup: () => void): () => void {
  return add(run.cleanups ??= createList(), cleanup);
}

/** Counts a pending read or delay. Returns the function that ends it. */
export function beginWait(run: Run, kind: "reads" | "delays"): () => void {
  const { yields } = run;
  run[kind]++;
  run.host.wake?.();
  return () => {
    run.interrupted ||= run.cancelled && run.yields === yields;
    run[kind]--;
    run.host.wake?.();
  };
}

/** Reports what a run, or a trigger that it gave, threw. */
export function fail(run: Run, cause: unknown, action: Action | undefined = run.action): void {
  run.host.report(new EffectError(run.name, action, cause));
}

/** Cancels `run` and all below it. All are marked first, so no clean-up sees one still live. */
export function cancel(run: Run | undefined): void {
  if (!run || run.stopped) return;
  const runs = tree(run);
  for (const run of runs) run.cancelled = run.stopped = true;
  for (const run of runs) {
    flush(run.cleanups);
    run.controller?.abort(cancellation());
  }
  settle(run);
}

/** Ends `run` if nothing is left of it, then each ancestor that waited only for it. */
export function settle(run: Run): void {
  run.host.wake?.();
  // The root has no code of its own, and lasts until it is cancelled.
  while (run?.link && !run.active && !run.children?.next.item && (run.parent || run.stopped)) {
    remove(run.link);
    run.link = undefined;
    run.stopped = true;
    flush(run.cleanups);
    run.onEnd?.(run);
    run = run.parent!;
  }
}

/** Makes the one handle on a run that no policy started. */
export function toTask(run: Run): Task {
  let done: Promise<void> | undefined;
  return {
    cancel: () => cancel(run),
    get done() {
      run.host.wake?.();
      return done ??= new Promise((resolve) => run.link ? run.onEnd = () => resolve() : resolve());
    },
  };
}
