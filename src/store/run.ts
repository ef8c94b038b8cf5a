import { type Action, isAction } from "./action.ts";
import { invalid } from "./arguments.ts";
import { EffectError } from "./effect.ts";
import type { Router } from "./router.ts";
import type { Pacer, Timers } from "./time.ts";

/** What a run needs from its store. */
export interface Host {
  readonly getState: () => unknown;
  /** Dispatches what a run yields. */
  readonly emit: (action: unknown) => unknown;
  readonly report: (error: unknown) => void;
  readonly router: Router;
  readonly pacer: Pacer;
  readonly timers: Timers;
  readonly backlog: number;
  /** Set while someone waits for the store to be idle, and called when it may be. */
  wake: (() => void) | undefined;
}

let reason: DOMException | undefined;

/** Why runs are cancelled. All share one error, because each costs a stack trace. */
export function cancellation(): DOMException {
  return reason ??= new DOMException("The run was cancelled", "AbortError");
}

/** How many yields a cancelled run may pass while it unwinds, before it is closed all the same. */
const UNWINDING_YIELDS = 16;

/** One run of an effect or handler, in the tree of a store's runs. */
export class Run {
  readonly host: Host;
  readonly parent: Run | undefined;
  readonly name: string;
  readonly action: Action | undefined;
  children: Set<Run> | undefined;
  /** Whether its own code has yet to finish. */
  active = false;
  cancelled = false;
  ended = false;
  /** How many reads of its streams, and how many of its delays, are pending. */
  reads = 0;
  delays = 0;
  /** Whether, since its last yield, it has begun a wait that cancellation would cut short. */
  waiting = false;
  onEnd: (() => void) | undefined;
  /** Made when someone asks for `done`. */
  joined: Promise<void> | undefined;
  /** Closes its streams and clears its timers, when it is cancelled or ends. */
  #cleanups: Set<() => void> | undefined;
  #controller: AbortController | undefined;

  constructor(host: Host, parent: Run | undefined, name: string, action?: Action) {
    this.host = host;
    this.parent = parent;
    this.name = name;
    this.action = action;
    if (parent) (parent.children ??= new Set()).add(this);
  }

  get stopped(): boolean {
    return this.cancelled || this.ended;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.cancelled) this.#controller.abort(cancellation());
    return this.#controller.signal;
  }

  get done(): Promise<void> {
    this.host.wake?.();
    return this.joined ??= new Promise((resolve) => this.ended ? resolve() : this.onEnd = resolve);
  }

  /** This run and all below it, parents first. */
  tree(): Run[] {
    const runs: Run[] = [this];
    for (const run of runs) for (const child of run.children ?? []) runs.push(child);
    return runs;
  }

  /** Calls `cleanup` when the run stops. Returns the function that takes this back. */
  onStop(cleanup: () => void): () => void {
    (this.#cleanups ??= new Set()).add(cleanup);
    return () => this.#cleanups!.delete(cleanup);
  }

  fail(cause: unknown, action: Action | undefined = this.action): void {
    this.host.report(new EffectError(this.name, action, cause));
  }

  cancel(): void {
    if (this.stopped) return;
    const runs = this.children?.size ? this.tree() : [this];
    for (const run of runs) run.cancelled = true;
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
      let iterator: AsyncIterator<unknown>;
      try {
        iterator = this.#open(body());
      } catch (error) {
        // Fail as late as a generator would, so that a queue of such runs does not recurse.
        throw await [error][0];
      }
      let spared = 0;
      let closed = false;
      for (let step = await iterator.next(); !step.done;) {
        if (this.host.pacer.mustWait()) await this.host.pacer.turn;
        if (!this.cancelled) this.#emit(step.value);
        // A run whose wait was cut short may be in a `finally` already, which closing would abandon.
        if (this.cancelled && !closed && !(this.waiting && spared++ < UNWINDING_YIELDS)) {
          closed = true;
          step = await iterator.return!();
        } else {
          step = await iterator.next();
        }
      }
    } catch (error) {
      if (!this.cancelled || (error as Error | undefined)?.name !== "AbortError") this.fail(error);
    }
    this.active = false;
    this.#settle();
  }

  #open(result: unknown): AsyncIterator<unknown> {
    const iterator = (result as AsyncIterable<unknown> | undefined)?.[Symbol.asyncIterator]?.();
    if (!iterator) {
      if (result instanceof Promise) result.catch((error) => this.cancelled || this.fail(error));
      throw invalid("run effect", "its result", "an async iterable (use async function*)", result);
    }
    return (iterator as AsyncGenerator)[Symbol.toStringTag as never] === "AsyncGenerator"
      ? iterator
      : this.#adapt(iterator);
  }

  /** Reads an iterator that is no generator. It may be blocked, so it is told to close at once. */
  async *#adapt(iterator: AsyncIterator<unknown>): AsyncGenerator<unknown> {
    let wake: ((step?: undefined) => void) | undefined;
    this.onStop(() => wake?.());
    try {
      while (!this.cancelled) {
        const step = await new Promise<IteratorResult<unknown> | undefined>((resolve, reject) => {
          wake = resolve;
          Promise.resolve(iterator.next()).then(resolve, reject);
        });
        if (!step || step.done) return;
        yield step.value;
      }
    } finally {
      if (this.cancelled) await iterator.return?.();
    }
  }

  #emit(action: unknown): void {
    this.waiting = false;
    try {
      this.host.emit(action);
    } catch (error) {
      if (isAction(action)) this.host.report(error);
      else this.fail(error);
    }
  }

  #cleanUp(): void {
    this.#cleanups?.forEach((cleanup) => cleanup());
    this.#cleanups?.clear();
  }

  /** Ends this run if nothing is left of it, then each ancestor that waited only for it. */
  #settle(): void {
    // deno-lint-ignore no-this-alias
    let run: Run | undefined = this;
    while (run && !run.active && !run.children?.size && (run.parent || run.cancelled)) {
      run.ended = true;
      run.#cleanUp();
      run.parent?.children?.delete(run);
      run.onEnd?.();
      run = run.parent;
    }
    this.host.wake?.();
  }
}
