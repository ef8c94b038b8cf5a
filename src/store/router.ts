import type { Action } from "./action.ts";
import { add, createList, type List, newest } from "./list.ts";

type Listener = (action: Action) => void;

/** Listens for one type, or for all. Returns the function that stops; call that once. */
export type Route = (type: string | undefined, listener: Listener) => () => void;

/**
 * Hands each action to those who wait for its type or for any, at no cost to the rest. They are
 * called in the order of their adding, and one added meanwhile starts with the next action.
 */
export function createRouter(): [route: Route, deliver: Listener] {
  const byType = new Map<string, List<Listener>>();
  const any = createList<Listener>();
  const none = createList<Listener>();

  function route(type: string | undefined, listener: Listener): () => void {
    if (type === undefined) return add(any, listener);
    const list = byType.get(type) ?? createList();
    const stop = add(list, listener);
    byType.set(type, list);
    return () => {
      stop();
      if (!list.next.item) byType.delete(type);
    };
  }

  function deliver(action: Action): void {
    const typed = byType.size ? byType.get(action.type) : undefined;
    if (typed === undefined && any.next === any) return;
    const last = newest;
    let link = any.next;
    let other = (typed ?? none).next;
    // Merges the two lists: `link` is always the older of their next links.
    for (;; link = link.next) {
      if (other.rank < link.rank) [link, other] = [other, link];
      if (link.rank > last) return;
      link.item?.(action);
    }
  }

  return [route, deliver];
}
