import type { Action } from "./action.ts";

interface Listener<T> {
  readonly id: number;
  /** Cleared on removal, so that a delivery under way skips it. */
  call: ((value: T) => void) | undefined;
}

let count = 0;

/** Callbacks in the order of their adding. One added during a delivery starts with the next. */
export class Listeners<T> {
  readonly #all = new Set<Listener<T>>();
  #snapshot: Listener<T>[] | undefined;

  get size(): number {
    return this.#all.size;
  }

  /** Adds `call`, and returns the function that removes it. */
  add(call: (value: T) => void): () => void {
    const listener: Listener<T> = { id: count++, call };
    this.#all.add(listener);
    this.#snapshot = undefined;
    return () => {
      this.#all.delete(listener);
      this.#snapshot = listener.call = undefined;
    };
  }

  snapshot(): readonly Listener<T>[] {
    return this.#snapshot ??= [...this.#all];
  }
}

/** Hands each action to those who wait for its type or for any, at no cost to the rest. */
export class Router {
  readonly #byType = new Map<string, Listeners<Action>>();
  readonly #any = new Listeners<Action>();

  /** Listens for `types`, or for all, and returns the function that stops. Call that once. */
  add(types: readonly string[] | undefined, call: (action: Action) => void): () => void {
    if (!types) return this.#any.add(call);
    const removers = types.map((type) => {
      const listeners = this.#byType.get(type) ?? new Listeners();
      this.#byType.set(type, listeners);
      const remove = listeners.add(call);
      return () => {
        remove();
        if (!listeners.size) this.#byType.delete(type);
      };
    });
    return () => removers.forEach((remove) => remove());
  }

  deliver(action: Action): void {
    let listeners = this.#any.snapshot();
    const typed = this.#byType.size ? this.#byType.get(action.type)?.snapshot() : undefined;
    if (typed) {
      listeners = listeners.length ? [...typed, ...listeners].sort((a, b) => a.id - b.id) : typed;
    }
    for (let i = 0; i < listeners.length; i++) listeners[i]!.call?.(action);
  }
}
