import type { Action } from "./action.ts";
import { add, createList, type List, newest } from "./list.ts";

type Listener = (action: Action) => void;

/** Hands each action to those who wait for its type or for any, at no cost to the rest. */
export class Router {
  readonly #byType = new Map<string, List<Listener>>();
  readonly #any = createList<Listener>();
  readonly #none = createList<Listener>();

  /** Listens for one type, or for all. Returns the function that stops; call that once. */
  add(type: string | undefined, listener: Listener): () => void {
    if (type === undefined) return add(this.#any, listener);
    const list = this.#byType.get(type) ?? createList();
    const stop = add(list, listener);
    this.#byType.set(type, list);
    return () => {
      stop();
      if (list.next === list) this.#byType.delete(type);
    };
  }

  /** Calls the listeners in the order of their adding. One added meanwhile starts with the next. */
  deliver(action: Action): void {
    const last = newest;
    let any = this.#any.next;
    let typed = (this.#byType.size && this.#byType.get(action.type) || this.#none).next;
    while (any.rank <= last || typed.rank <= last) {
      const link = any.rank < typed.rank ? any : typed;
      if (link === any) any = link.next;
      else typed = link.next;
      link.item?.(action);
    }
  }
}
