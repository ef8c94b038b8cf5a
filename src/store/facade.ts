import type { Action } from "./action.ts";
import type { StateSource } from "./dispatcher.ts";
import { fork } from "./drive.ts";
import type { Effect } from "./effect.ts";
import { hide } from "./hidden.ts";
import { iterateStates } from "./iterate.ts";
import type { Run } from "./run.ts";
import { untilEnded, untilIdle } from "./settling.ts";
import type { Store } from "./store.ts";

/** Where the engine lacks the symbol, compilers that lower `using` look for the registered one. */
export function withDisposal<T extends { dispose(): Promise<void> }>(
  store: T,
): T & AsyncDisposable {
  const key: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
  return { ...store, [key]: store.dispose };
}

/** Makes the object that users hold, over some state and the root of the runs that go with it. */
export function createFacade<S, A extends Action>(state: StateSource<S>, root: Run): Store<S, A> {
  let idling: Promise<void> | undefined;
  let disposal: Promise<void> | undefined;

  async function waitUntilIdle(): Promise<void> {
    await untilIdle(root);
    idling = undefined;
  }

  function idle(): Promise<void> {
    idling ??= waitUntilIdle();
    return idling;
  }

  return withDisposal<Omit<Store<S, A>, keyof AsyncDisposable>>({
    getState: state.getState,
    dispatch: state.dispatch as (action: A) => A,
    subscribe: state.subscribe,
    run(effect: Effect<S, A>) {
      if (root.isStopped) throw new Error("Cannot run effect: the store is disposed");
      return fork(root, effect);
    },
    idle: hide(idle, { root }),
    dispose() {
      state.close();
      disposal ??= untilEnded(root);
      root.cancel();
      return disposal;
    },
    [Symbol.asyncIterator]: () => iterateStates(state, root),
  });
}
