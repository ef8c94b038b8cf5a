// The object that an effect or handler gets. It shows what a run can do, and nothing of the run.

import type { Action } from "./action.ts";
import { openActions } from "./actions.ts";
import { invalid } from "./arguments.ts";
import { delay } from "./delay.ts";
import type { Effect, EffectContext, Task } from "./effect.ts";
import type { Run } from "./run.ts";

/** A context as it is at run time, whatever its store's types. */
export type Context = EffectContext<unknown, Action>;

type Fork = (parent: Run, effect: Effect<unknown, Action>) => Task;

/** Its members are made when they are read, since most runs use few. */
class LazyContext {
  readonly #run: Run;
  readonly #fork: Fork;

  constructor(run: Run, fork: Fork) {
    this.#run = run;
    this.#fork = fork;
  }

  static runOf(context: unknown): Run | undefined {
    return context instanceof LazyContext ? context.#run : undefined;
  }

  get actions(): unknown {
    return (trigger: unknown = () => true) => openActions(this.#run, trigger);
  }

  get state(): unknown {
    return this.#run.host.getState;
  }

  get signal(): unknown {
    return this.#run.signal;
  }

  get delay(): unknown {
    return (ms: number) => delay(this.#run, ms);
  }

  get fork(): unknown {
    return (effect: Effect<unknown, Action>) => this.#fork(this.#run, effect);
  }
}

export function createContext(run: Run, fork: Fork): Context {
  return new LazyContext(run, fork) as Context;
}

/** The run that a context belongs to. */
export function runOf(context: unknown, attempt: string): Run {
  const run = LazyContext.runOf(context);
  if (run) return run;
  throw invalid(attempt, "the context", context, "one that a store gave");
}
