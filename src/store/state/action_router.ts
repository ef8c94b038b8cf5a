// The router hands each action to the effects that wait for it. It keeps a list of listeners for
// each action type, so an effect that waits for "saved" adds nothing to the cost of "loaded".

import type { Action } from "../action.ts";
import { add, isEmpty, List } from "../support/linked_list.ts";

type Listener = (action: Action) => void;

export interface Router {
  /**
   * Adds a listener for one action type, or for every action if `type` is `undefined`, as a
   * predicate needs. Returns the function that removes the listener, which must be called only
   * once.
   */
  readonly route: (type: string | undefined, listener: Listener) => () => void;
  /**
   * Calls the action's listeners in the order in which they were added. A listener that is added
   * during this call does not get the action.
   */
  readonly deliver: Listener;
}

export function createRouter(): Router {
  const byType = new Map<string, List<Listener>>();
  const forAny = new List<Listener>();
  /** An empty list, which stands in for a type that has no listeners. */
  const nobody = new List<Listener>();
  /** How many listeners were ever added. Each listener's link has that count as its `rank`. */
  let added = 0;
  /** Lets `deliver` return at once while no effect waits. It saves about 6% of such a dispatch. */
  let hasListeners = false;

  function route(type: string | undefined, listener: Listener): () => void {
    const list = type === undefined ? forAny : byType.get(type) ?? new List();
    if (type !== undefined) byType.set(type, list);
    added++;
    hasListeners = true;
    const stop = add(list, listener, added);
    return () => {
      stop();
      // A type may hold an id, as "saved/42" does, so keeping empty lists would leak memory.
      if (type !== undefined && isEmpty(list)) byType.delete(type);
      hasListeners = byType.size > 0 || !isEmpty(forAny);
    };
  }

  function deliver(action: Action): void {
    if (!hasListeners) return;
    const forType = byType.size ? byType.get(action.type) : undefined;
    if (forType !== undefined || forAny.next !== forAny) callInOrder(forType ?? nobody, action);
  }

  /**
   * Walks `forType` and `forAny` together, and always takes the older listener next. The end of a
   * list has the rank `Infinity`, so the loop stops at the end as it does at a new listener.
   */
  function callInOrder(forType: List<Listener>, action: Action): void {
    const newest = added;
    let typed = forType.next;
    let any = forAny.next;
    while (typed.rank <= newest || any.rank <= newest) {
      const older = typed.rank < any.rank ? typed : any;
      // A link has no item if its listener was removed during this loop.
      const listener = older.item;
      listener?.(action);
      if (older === typed) typed = typed.next;
      else any = any.next;
    }
  }

  return { route, deliver };
}
