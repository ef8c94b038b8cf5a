import { type Action, toFilter } from "./action.ts";
import { assertFunction, invalid } from "./arguments.ts";
import type { Task } from "./effect.ts";
import { cancellation, Run } from "./run.ts";
import { openStream } from "./stream.ts";
import { nextTurn, startTimer } from "./time.ts";

function delay(run: Run, ms: number): Promise<void> {
  if (typeof ms !== "number" || Number.isNaN(ms)) throw invalid("delay", "ms", "a number", ms);
  run.waiting = !run.stopped;
  const promise = new Promise<void>((resolve, reject) => {
    // Not at once, or a loop that catches everything and tries again would freeze the process.
    if (run.stopped) return void nextTurn().then(() => reject(cancellation()));
    const clear = startTimer(run.host.timers, ms, () => {
      forget();
      run.delays--;
      run.waiting = false;
      run.host.wake?.();
      resolve();
    });
    const forget = run.onStop(() => {
      clear();
      run.delays--;
      if (run.cancelled) reject(cancellation());
    });
    run.delays++;
  });
  // The run need not await it.
  promise.catch(() => {});
  return promise;
}

/** Starts `effect` as a child of `parent`, unless that has stopped. */
export function fork(parent: Run, effect: (context: never) => unknown): Task {
  assertFunction("run effect", "the effect", effect);
  if (parent.stopped) return { cancel() {}, done: Promise.resolve() };
  const run = new Run(parent.host, parent, effect.name || parent.name, parent.action);
  run.drive(() => effect(new Context(run) as never));
  return {
    cancel: () => run.cancel(),
    get done() {
      return run.done;
    },
  };
}

/** An `EffectContext` at run time. Members are made when read, since most runs use few. */
export class Context {
  readonly #run: Run;

  constructor(run: Run) {
    this.#run = run;
  }

  static runOf(context: unknown): Run {
    if (context instanceof Context) return context.#run;
    throw invalid("run policy", "the context", "the one that a store gave", context);
  }

  get actions(): (trigger?: unknown) => AsyncIterableIterator<Action> {
    return (trigger = () => true) =>
      openStream(this.#run, toFilter("open stream", "the trigger", trigger));
  }

  get state(): () => unknown {
    return this.#run.host.getState;
  }

  get signal(): AbortSignal {
    return this.#run.signal;
  }

  get delay(): (ms: number) => Promise<void> {
    return (ms) => delay(this.#run, ms);
  }

  get fork(): (effect: () => unknown) => Task {
    return (effect) => fork(this.#run, effect);
  }
}
