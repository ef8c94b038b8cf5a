import type { Action } from "./action.ts";
import { assertFunction, invalid } from "./arguments.ts";
import { iteratePart } from "./iterate.ts";
import type { StoreView } from "./store.ts";

/**
 * Derives a store whose state is `selector`'s result. It gives the same reference until `equals`
 * says that the result has changed. Call it once, outside a component's render.
 *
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

/** What a listener has seen once reading the part has thrown. */
const NOTHING = /* @__PURE__ */ Symbol();

/** Calls `listener` only for those changes of `store` that change what `getPart` gives. */
export function subscribeToPart<T>(
  store: { subscribe(listener: () => void): () => void },
  getPart: () => T,
  listener: (part: T) => void,
): () => void {
  assertFunction("subscribe", "the listener", listener);

  /**
   * A listener with no parameter, as React's is, reads the part itself. It is told, and meets the
   * error there, unless the same change has removed what was to read it.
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
