import type { Action } from "../action.ts";
import { add, isEmpty, List } from "../support/linked_list.ts";

type Listener = (action: Action) => void;

/** Hands each action to those who wait for its type or for any, at no cost to the rest. */
export interface Router {
  /** Listens for one type, or for all. Returns the function that stops; call that once. */
  readonly route: (type: string | undefined, listener: Listener) => () => void;
  /** Calls listeners in the order of their adding. One added meanwhile misses this action. */
  readonly deliver: Listener;
}

export function createRouter(): Router {
  const byType = new Map<string, List<Listener>>();
  const forAny = new List<Listener>();
  const nobody = new List<Listener>();
  /** How many listeners were ever added. Each has its number for a rank. */
  let added = 0;

  function route(type: string | undefined, listener: Listener): () => void {
    added++;
    if (type === undefined) return add(forAny, listener, added);
    const list = byType.get(type) ?? new List();
    byType.set(type, list);
    const stop = add(list, listener, added);
    return () => {
      stop();
      if (isEmpty(list)) byType.delete(type);
    };
  }

  function deliver(action: Action): void {
    const forType = byType.size ? byType.get(action.type) : undefined;
    if (forType !== undefined || forAny.next !== forAny) callInOrder(forType ?? nobody, action);
  }

  function callInOrder(forType: List<Listener>, action: Action): void {
    const newest = added;
    let typed = forType.next;
    let any = forAny.next;
    while (typed.rank <= newest || any.rank <= newest) {
      const older = typed.rank < any.rank ? typed : any;
      const listener = older.item;
      listener?.(action);
      if (older === typed) typed = typed.next;
      else any = any.next;
    }
  }

  return { route, deliver };
}
