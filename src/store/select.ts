// Views of a store: a part of its state, and async iteration over either.

import type { Action } from "./action.ts";
import type { Run } from "./runs/run.ts";
import type { StateSource } from "./state/dispatcher.ts";
import type { StoreView } from "./store.ts";
import { assertFunction, invalid } from "./support/arguments.ts";

/**
 * Derives a view of `store` whose state is the result of `selector`. The view keeps returning the
 * same result until `equals` says that a new result differs. Call `select` once, and not in a
 * component's render.
 *
 * @category Store
 * @example
 * ```ts
 * import { createStore, select } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * await using store = createStore({ state: 0, reducer: (count) => count + 1 });
 * const isOdd = select(store, (count) => count % 2 === 1);
 * isOdd.dispatch({ type: "added" });
 * assertEquals(isOdd.getState(), true);
 * ```
 */
export function select<S, A extends Action, T>(
  store: StoreView<S, A>,
  selector: (state: S) => T,
  equals: (previous: T, next: T) => boolean = Object.is,
): StoreView<T, A> {
  if (typeof store?.getState !== "function") {
    throw invalid("select", "the first argument", store, "a store");
  }
  assertFunction("select", "the selector", selector);
  assertFunction("select", "equals", equals);
  let last: { readonly state: S; readonly result: T } | undefined;

  function getState(): T {
    const state = store.getState();
    if (!last || !Object.is(last.state, state)) {
      const result = selector(state);
      last = { state, result: last && equals(last.result, result) ? last.result : result };
    }
    return last.result;
  }

  return {
    getState,
    dispatch: store.dispatch,
    subscribe: (listener) => subscribeToPart(store, getState, listener),
    [Symbol.asyncIterator]: () => iteratePart(store, getState),
  };
}

/** Stands for the part of the state when reading that part has thrown. */
const NOTHING = /* @__PURE__ */ Symbol();

/** Calls `listener` only for those changes of `store` that change what `getPart` gives. */
export function subscribeToPart<T>(
  store: { subscribe(listener: () => void): () => void },
  getPart: () => T,
  listener: (part: T) => void,
): () => void {
  assertFunction("subscribe", "the listener", listener);

  /**
   * Reads the part, which may throw, as the selector of a removed row does.
   *
   * A listener with no parameter, such as React's, calls `getState` itself. So the error is not
   * thrown here, and the listener is called anyway. React can then unmount the row without reading
   * it.
   */
  function read(): T | typeof NOTHING {
    try {
      return getPart();
    } catch (error) {
      if (listener.length > 0) throw error;
      return NOTHING;
    }
  }

  let seen = read();
  return store.subscribe(() => {
    const part = read();
    if (part !== NOTHING && Object.is(seen, part)) return;
    seen = part;
    if (part === NOTHING) (listener as () => void)();
    else listener(part);
  });
}

/**
 * A generator queues `return` and `throw` behind a pending `next`, which may wait forever. This
 * makes both methods call `interrupt` first, so that the generator can stop waiting.
 */
function interruptible<T>(generator: AsyncGenerator<T>, interrupt: () => void): AsyncGenerator<T> {
  for (const name of ["return", "throw"] as const) {
    const leave = generator[name].bind(generator);
    generator[name] = (value: unknown) => {
      interrupt();
      return leave(value);
    };
  }
  return generator;
}

/** Gives the current state, then the newest after each change, until `root` stops. */
export function iterateStates<S>(source: StateSource<S>, root: Run): AsyncGenerator<S> {
  let isInterrupted = false;
  let wake: (() => void) | undefined;

  async function nextChange(): Promise<void> {
    const stops = [source.subscribe(() => wake?.()), root.onStop(() => wake?.())];
    await new Promise<void>((resolve) => {
      wake = resolve;
    });
    for (const stop of stops) stop();
  }

  async function* states(): AsyncGenerator<S> {
    let seen: unknown = Symbol();
    while (!isInterrupted) {
      const state = source.getState();
      if (Object.is(seen, state)) {
        if (root.isStopped) return;
        await nextChange();
      } else {
        seen = state;
        yield state;
      }
    }
  }

  return interruptible(states(), () => {
    isInterrupted = true;
    wake?.();
  });
}

/**
 * Yields the result of `getPart` at first, and again whenever a new state of `store` changes it.
 */
function iteratePart<T>(store: AsyncIterable<unknown>, getPart: () => T): AsyncGenerator<T> {
  const states = store[Symbol.asyncIterator]();
  let closing: Promise<unknown> | undefined;

  function close(): Promise<unknown> | undefined {
    closing ??= states.return?.();
    return closing;
  }

  async function* parts(): AsyncGenerator<T> {
    let seen: unknown = Symbol();
    try {
      while (!(await states.next()).done) {
        const part = getPart();
        if (Object.is(seen, part)) continue;
        seen = part;
        yield part;
      }
    } finally {
      await close();
    }
  }

  return interruptible(parts(), close);
}
