// The object that an effect or handler gets. It shows what a run can do, and nothing of the run.

import type { Action } from "./action.ts";
import { openActions } from "./actions.ts";
import { invalid } from "./arguments.ts";
import { delay } from "./delay.ts";
import type { Effect, EffectContext, Task } from "./effect.ts";
import { hide, reveal } from "./hidden.ts";
import type { Run } from "./run.ts";

/** A context as it is at run time, whatever its store's types. */
export type Context = EffectContext<unknown, Action>;

type Fork = (parent: Run, effect: Effect<unknown, Action>) => Task;
type Members = Record<PropertyKey, unknown>;

/** Stands in for a member that nobody has read yet. */
const UNREAD = /* @__PURE__ */ Symbol("made when it is first read");

/**
 * Makes each member of a context when it is first read, since most runs use few and a signal is
 * costly. A Proxy does this for a spread too, at far less cost than an object with getters.
 */
class LazyMembers implements ProxyHandler<Members> {
  readonly #run: Run;
  readonly #fork: Fork;

  constructor(run: Run, fork: Fork) {
    this.#run = run;
    this.#fork = fork;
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
        return hide((trigger: unknown = () => true) => openActions(run, trigger), { run });
      case "delay":
        return hide((ms: number) => delay(run, ms), { run });
      default:
        return hide((effect: Effect<unknown, Action>) => this.#fork(run, effect), { run });
    }
  }
}

export function createContext(run: Run, fork: Fork): Context {
  const state = run.host.getState;
  const members = { actions: UNREAD, state, signal: UNREAD, delay: UNREAD, fork: UNREAD };
  return new Proxy<object>(members, new LazyMembers(run, fork)) as Context;
}

/** The run that a context belongs to. A copy must have kept one of the functions that know it. */
export function runOf(context: Context, attempt: string): Run {
  const run = reveal(context?.actions, "run") ?? reveal(context?.delay, "run") ??
    reveal(context?.fork, "run");
  if (run) return run;
  const expected = "one that a store of this version of Sheaf gave, or a copy with its actions";
  throw invalid(attempt, "the context", context, expected);
}
