import { type Action, isAction } from "./action.ts";
import { assertFunction, invalid } from "./arguments.ts";
import { cancellation, delay } from "./delay.ts";
import { EffectError, type Task } from "./effect.ts";
import { add, createList, type List, push, remove, toArray } from "./list.ts";
import type { Router } from "./router.ts";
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
  readonly router: Router;
  readonly timers: Timers;
  readonly backlog: number;
  /** Set while someone waits for the store to be idle, and called when it may be. */
  wake: (() => void) | undefined;
}

/** How many yields, or reads of ended streams, a cancelled run may need to get through `finally`. */
export const GRACE = 16;

/**
 * One run of an effect or handler, in the tree of a store's runs. It is also that run's
 * `EffectContext`, whose members are made when they are read, since most runs use few.
 */
export class Run {
  readonly host: Host;
  readonly parent: Run | undefined;
  readonly action: Action | undefined;
  name: string;
  children: List<Run> | undefined;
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
  onEnd: (() => void) | undefined;
  /** Its place among its parent's children, until it ends. */
  #link: List<Run> | undefined;
  #cleanups: List<() => void> | undefined;
  #controller: AbortController | undefined;
  #done: Promise<void> | undefined;

  constructor(host: Host, name: string, parent?: Run, action?: Action) {
    this.host = host;
    this.name = name;
    this.parent = parent;
    this.action = action;
    this.#link = push(parent ? parent.children ??= createList() : createList(), this);
  }

  get actions(): (trigger?: unknown) => AsyncIterableIterator<Action> {
    return (trigger = () => true) => openStream(this, trigger);
  }

  get state(): () => unknown {
    return this.host.getState;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.cancelled) this.#controller.abort(cancellation());
    return this.#controller.signal;
  }

  get delay(): (ms: number) => Promise<void> {
    return (ms) => delay(this, ms);
  }

  get fork(): (effect: (context: never) => unknown) => Task {
    return (effect) => {
      assertFunction("run effect", "the effect", effect);
      if (this.stopped) return { cancel() {}, done: Promise.resolve() };
      const run = new Run(this.host, effect.name || this.name, this, this.action);
      run.drive(() => effect(run as never));
      return {
        cancel: () => run.cancel(),
        get done() {
          return run.done();
        },
      };
    };
  }

  done(): Promise<void> {
    this.host.wake?.();
    return this.#done ??= new Promise((resolve) => this.#link ? this.onEnd = resolve : resolve());
  }

  /** This run and all below it, parents first. */
  tree(): Run[] {
    const runs: Run[] = [this];
    for (const run of runs) toArray(run.children, runs);
    return runs;
  }

  /** Calls `cleanup` when the run stops. Returns the function that takes this back. */
  onStop(cleanup: () => void): () => void {
    return add(this.#cleanups ??= createList(), cleanup);
  }

  fail(cause: unknown, action: Action | undefined = this.action): void {
    this.host.report(new EffectError(this.name, action, cause));
  }

  cancel(): void {
    if (this.stopped) return;
    const runs = this.tree();
    for (const run of runs) run.cancelled = run.stopped = true;
    for (const run of runs) {
      run.#cleanUp();
      run.#controller?.abort(cancellation());
    }
    this.#settle();
  }

  /** Calls `body` now, and dispatches what its result yields. Never rejects. */
  async drive(body: () => unknown): Promise<void> {
    this.active = true;
    try {
      const result = body() as AsyncGenerator<unknown> | undefined;
      const iterator = result?.[Symbol.asyncIterator]?.();
      if (!iterator) {
        this.fail(
          invalid("run effect", "its result", "an async iterable (use async function*)", result),
        );
        await result;
      } else {
        const isGenerator = iterator[Symbol.toStringTag as never] === "AsyncGenerator";
        if (!isGenerator) this.#closeOnCancel(iterator);
        let dropped = 0;
        for (let step = await iterator.next(); !step.done;) {
          const turn = this.host.pace();
          if (turn) await turn;
          if (!this.cancelled) this.#emit(step.value);
          if (this.cancelled && !isGenerator) break;
          const close = this.cancelled && this.#shouldClose(dropped++);
          step = await (close ? iterator.return(undefined) : iterator.next());
        }
      }
    } catch (error) {
      if (!this.cancelled || (error as Error | undefined)?.name !== "AbortError") this.fail(error);
      // End as late as a generator would, so that a queue of runs that throw does not recurse.
      await undefined;
    }
    this.active = false;
    this.#settle();
  }

  /**
   * Whether to close a cancelled generator at a yield, after `dropped` others. Closing it inside a
   * `finally` abandons the rest of that block, and nothing tells where it stands. So it gets some
   * grace after an interrupted wait, and again after it is closed. One that outlasts both has
   * escaped, as `yield*` or `catch` can.
   */
  #shouldClose(dropped: number): boolean {
    return dropped
      ? dropped === GRACE && this.interrupted || dropped > 2 * GRACE
      : !this.interrupted;
  }

  /** An iterator that is no generator may stay blocked until it is closed, so that cannot wait. */
  #closeOnCancel(iterator: AsyncIterator<unknown>): void {
    // deno-lint-ignore require-yield
    async function* close(): AsyncGenerator<never> {
      await iterator.return?.();
    }
    this.onStop(() => this.cancelled && new Run(this.host, this.name, this).drive(close));
  }

  #emit(action: unknown): void {
    this.yields++;
    try {
      this.host.dispatch(action);
    } catch (error) {
      if (isAction(action)) this.host.report(error);
      else this.fail(error);
    }
  }

  #cleanUp(): void {
    while (this.#cleanups?.next.item) remove(this.#cleanups.next)!();
  }

  /** Ends this run if nothing is left of it, then each ancestor that waited only for it. */
  #settle(): void {
    // deno-lint-ignore no-this-alias
    let run: Run | undefined = this;
    // The root has no code of its own, and lasts until it is cancelled.
    while (
      run && run.#link && !run.active && !run.children?.next.item && (run.parent || run.stopped)
    ) {
      remove(run.#link);
      run.#link = undefined;
      run.stopped = true;
      run.#cleanUp();
      run.onEnd?.();
      run = run.parent;
    }
    this.host.wake?.();
  }
}
