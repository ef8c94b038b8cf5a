// A run, what it needs from its store, and what is known of its waits.

import type { Action } from "../action.ts";
import { type Context, EffectError } from "../effect.ts";
import type { Router } from "../state/action_router.ts";
import { invalid } from "../support/arguments.ts";
import { type Part, reveal } from "../support/internals.ts";
import { add, flush, isEmpty, List, push, remove, toArray } from "../support/linked_list.ts";
import { cancellation, isCancellation } from "./cancellation.ts";
import type { Activity } from "./idle.ts";

/**
 * One execution of an effect or a handler, and its place in the tree of a store's runs.
 *
 * A run has ended once its code has finished and its children have ended. It has stopped once it is
 * cancelled or has ended. A run that is never given code, such as the root of a store, lasts until
 * it is cancelled.
 */
export class Run {
  readonly host: Host;
  readonly parent: Run | undefined;
  /** The action that triggered this run. A fork has the action of its parent. */
  readonly action: Action | undefined;

  #name: string;
  #code: "none" | "running" | "finished" = "none";
  #isCancelled = false;
  #hasEnded = false;
  #wasAbandoned = false;
  /** This run's entry in its parent's list of children. */
  #link: List<Run> | undefined;
  #children: List<Run> | undefined;
  #cleanups: List<() => void> | undefined;
  #controller: AbortController | undefined;
  #waits: WaitLog | undefined;
  #onEnd: ((run: Run) => void) | undefined;

  /** Makes the root of a store's runs. `spawn` makes every other. */
  constructor(host: Host, name: string, parent?: Run, action?: Action) {
    this.host = host;
    this.#name = name;
    this.parent = parent;
    this.action = action;
  }

  /** The name of the run in errors. */
  get name(): string {
    return this.#name;
  }

  get isRunning(): boolean {
    return this.#code === "running";
  }

  get isCancelled(): boolean {
    return this.#isCancelled;
  }

  get isStopped(): boolean {
    return this.#isCancelled || this.#hasEnded;
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  get wasAbandoned(): boolean {
    return this.#wasAbandoned;
  }

  /** Whether a listener waits for the end of this run. */
  get isAwaited(): boolean {
    return this.#onEnd !== undefined;
  }

  get waits(): WaitLog {
    this.#waits ??= new WaitLog();
    return this.#waits;
  }

  /** The signal is made on the first read, since most runs never read it. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#isCancelled) this.#controller.abort(this.reason);
    return this.#controller.signal;
  }

  /** After cancellation, the run's waits reject with this error, and its signal aborts with it. */
  get reason(): Error {
    return cancellation();
  }

  /** Makes a child, which has no code yet. */
  spawn(name: string, action: Action | undefined = this.action, host: Host = this.host): Run {
    const child = new Run(host, name, this, action);
    this.#children ??= new List();
    child.#link = push(this.#children, child);
    return child;
  }

  children(): Run[] {
    return toArray(this.#children);
  }

  /** This run and all below it, parents first. */
  tree(): Run[] {
    const runs: Run[] = [this];
    for (const run of runs) {
      if (isEmpty(run.#children)) continue;
      for (const child of run.children()) runs.push(child);
    }
    return runs;
  }

  rename(name: string): void {
    this.#name = name;
  }

  beginCode(): void {
    this.#code = "running";
  }

  noteYield(): void {
    this.#waits?.noteYield();
  }

  finishCode(): void {
    this.#code = "finished";
    this.#endWhatIsDone();
  }

  /**
   * Reports, once, that the code goes on after the run has stopped, and stops waiting for that
   * code.
   */
  abandon(cause: Error): void {
    if (this.#wasAbandoned) return;
    this.#wasAbandoned = true;
    this.fail(cause);
    this.finishCode();
  }

  /**
   * Calls `cleanup` when this run stops, which it must not have done yet. Returns a function that
   * removes `cleanup`.
   */
  onStop(cleanup: () => void): () => void {
    this.#cleanups ??= new List();
    return add(this.#cleanups, cleanup);
  }

  /** Calls `listener` once the run has ended. A run has one such listener at most. */
  onEnd(listener: (run: Run) => void): void {
    if (this.#hasEnded) listener(this);
    else this.#onEnd = listener;
  }

  /** Reports an error from the run's code, or from a predicate that the code gave as a trigger. */
  fail(cause: unknown, action: Action | undefined = this.action): void {
    this.host.report(new EffectError(this.#name, action, cause));
  }

  /** Reports `error`, unless it only says that this run has been cancelled. */
  failUnlessCancellation(error: unknown): void {
    if (!this.#isCancelled || !isCancellation(error)) this.fail(error);
  }

  /**
   * Cancels this run and its descendants. All are marked as cancelled first, so that no abort
   * listener finds one of them still live.
   */
  cancel(): void {
    if (this.isStopped) return;
    if (isEmpty(this.#children)) {
      // Most runs have no children, and so need no list of the tree.
      this.#isCancelled = true;
      this.#interrupt();
      return;
    }
    const runs = this.tree();
    for (const run of runs) run.#isCancelled = true;
    for (const run of runs) run.#interrupt();
  }

  #interrupt(): void {
    flush(this.#cleanups);
    this.#controller?.abort(this.reason);
    this.#endWhatIsDone();
  }

  /**
   * Ends this run if its code and children are done, and then each ancestor that waited only for
   * it.
   */
  #endWhatIsDone(): void {
    this.host.activity.noteChange();
    let next = this.#endIfDone();
    while (next) next = next.#endIfDone();
  }

  /** Returns the parent, if this run has ended now. */
  #endIfDone(): Run | undefined {
    const isDone = this.#code === "finished" || this.#code === "none" && this.#isCancelled;
    if (!isDone || this.#hasEnded || !isEmpty(this.#children)) return;
    this.#hasEnded = true;
    if (this.#link) remove(this.#link);
    this.#link = undefined;
    flush(this.#cleanups);
    this.#onEnd?.(this);
    return this.parent;
  }
}

/** Hidden on the functions of a context: the run that the context belongs to. */
export const RUN: Part<Run> = "run";

/** Hidden on the `idle` method of a store or a slice: the root of its runs. */
export const ROOT: Part<Run> = "root";

/**
 * The run that a context belongs to. A copy of a context works if it has kept `actions`, `delay` or
 * `fork`.
 */
export function runOf(context: Context, attempt: string): Run {
  const run = reveal(context?.actions, RUN) ?? reveal(context?.delay, RUN) ??
    reveal(context?.fork, RUN);
  if (run) return run;
  const expected = "one that a store of this version of Sheaf gave, or a copy with its actions";
  throw invalid(attempt, "the context", context, expected);
}

/** Calls `callback` after `ms` milliseconds. Returns a function that cancels the call. */
export type StartTimer = (ms: number, callback: () => void) => () => void;

/** What a run needs from its store. */
export interface Host {
  readonly getState: () => unknown;
  /** Dispatches what a run yields. */
  readonly dispatch: (action: unknown) => unknown;
  readonly route: Router["route"];
  /** Takes an error that has no caller to go to. */
  readonly report: (error: unknown) => void;
  /** Counts a yield. Returns a promise if the yield must first let the event loop run. */
  readonly pace: () => Promise<void> | undefined;
  readonly activity: Activity;
  /** The timer of a run's waits. */
  readonly startTimer: StartTimer;
  /** The timer of `stopTimeout`. */
  readonly startStopTimer: StartTimer;
  readonly stopTimeout: number;
  readonly backlog: number;
}

/** What a run waits for. A store is idle while its runs wait for actions, but not for time. */
export type WaitKind = "action" | "time";

/**
 * A record of one run's waits, which are its calls of `delay` and `take` and its reads of streams.
 * `idle` reads the record, and so does `Grace`, to decide when to close a cancelled generator.
 */
export class WaitLog {
  #forActions = 0;
  #forTime = 0;
  #yields = 0;
  #sinceCancellation = 0;
  #wasInterrupted = false;
  #refusals = 0;

  /** How many waits of a kind are pending. */
  pending(kind: WaitKind): number {
    return kind === "action" ? this.#forActions : this.#forTime;
  }

  /** How many waits the run has begun since it was cancelled. */
  get sinceCancellation(): number {
    return this.#sinceCancellation;
  }

  /**
   * Whether cancellation cut a wait short, which may have sent the generator into a `finally`
   * block.
   */
  get wasInterrupted(): boolean {
    return this.#wasInterrupted;
  }

  /** How many waits in a row were rejected because the run had already stopped. */
  get refusals(): number {
    return this.#refusals;
  }

  noteRefusals(count: number): void {
    this.#refusals = Math.max(this.#refusals, count);
  }

  noteYield(): void {
    this.#yields++;
  }

  /** Notes a new wait. Returns the function that notes its end; call that once. */
  noteWait(kind: WaitKind, isCancelled: boolean): (isCancelled: boolean) => void {
    const yields = this.#yields;
    if (isCancelled) this.#sinceCancellation++;
    this.#count(kind, 1);
    return (isCancelled) => {
      // If the run has yielded since it began this wait, it was not awaiting the wait:
      // `delay(1000); yield started();`.
      if (isCancelled && this.#yields === yields) this.#wasInterrupted = true;
      this.#count(kind, -1);
    };
  }

  #count(kind: WaitKind, change: number): void {
    if (kind === "action") this.#forActions += change;
    else this.#forTime += change;
  }
}
