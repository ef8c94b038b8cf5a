// The reducers of mounted slices, which run after the root's on each action.

import type { Action } from "../action.ts";
import { invalid } from "../support/arguments.ts";

export type RootState = Readonly<Record<string, unknown>>;
export type SliceReducer = (state: unknown, action: Action) => unknown;

interface Slice {
  readonly key: string;
  /** What the reducer gets when the root's has set the key to `undefined`. */
  readonly initial: unknown;
  /** Absent once the slice is unmounted. */
  readonly reducer: SliceReducer | undefined;
  /**
   * Whether the root's reducer has returned a state without the key while the slice was mounted.
   * `combineReducers` does so on every action, because it keeps only the keys that it knows.
   */
  wasDropped: boolean;
}

export function isPlainObject(value: unknown): value is RootState {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function put(state: Record<string, unknown>, key: string, value: unknown): void {
  // Assigning to "__proto__" would set the prototype.
  if (key !== "__proto__") state[key] = value;
  else {Object.defineProperty(state, key, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });}
}

function hasSameEntries(a: RootState, b: RootState): boolean {
  const keys = Reflect.ownKeys(a) as string[];
  return keys.length === Reflect.ownKeys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && Object.is(a[key], b[key]));
}

/**
 * The slices of one store, in the order of mounting. Their state is kept only in the root's state.
 */
export class Slices {
  readonly #byKey = new Map<string, Slice>();

  isMounted(key: string): boolean {
    return this.#byKey.get(key)?.reducer !== undefined;
  }

  add(key: string, initial: unknown, reducer: SliceReducer): void {
    const wasDropped = this.#byKey.get(key)?.wasDropped ?? false;
    this.#byKey.delete(key);
    this.#byKey.set(key, { key, initial, reducer, wasDropped });
  }

  /**
   * Unmounts a slice. If the root's reducer is known to drop the key, an entry stays to put the key
   * back after each action. Otherwise the next action would lose the slice's state.
   */
  remove(key: string): void {
    if (this.#byKey.get(key)?.wasDropped) {
      this.#byKey.set(key, { key, initial: undefined, reducer: undefined, wasDropped: true });
    } else {
      this.#byKey.delete(key);
    }
  }

  /**
   * Runs the slices' reducers, after the root's reducer has turned the state `before` into `after`.
   */
  reduce(before: RootState, after: unknown, action: Action): unknown {
    if (after === before) return this.#reduceEach(before, before, action);
    if (isPlainObject(after)) return this.#reduceEach(before, after, action);
    if ([...this.#byKey.keys()].some((key) => this.isMounted(key))) {
      throw invalid("dispatch", "the state of a store with slices", after, "a plain object");
    }
    this.#byKey.clear();
    return after;
  }

  #reduceEach(before: RootState, after: RootState, action: Action): RootState {
    let next: Record<string, unknown> | undefined;
    let hasRestored = false;
    // These are applied last, since a reducer may throw, and a failed action must change nothing.
    let dropped: Slice[] | undefined;
    let cleared: string[] | undefined;
    for (const slice of this.#byKey.values()) {
      const { key, reducer } = slice;
      if (!reducer && before[key] === undefined) {
        // The slice was unmounted with no state, so there is nothing to put back.
        (cleared ??= []).push(key);
        continue;
      }
      const isDropped = after !== before && !Object.hasOwn(after, key);
      const left = isDropped ? before[key] : after[key];
      const given = left === undefined ? slice.initial : left;
      const result = reducer?.(given, action);
      const state = result === undefined ? given : result;

      if (!reducer && state === undefined) (cleared ??= []).push(key);
      if (isDropped && !slice.wasDropped) (dropped ??= []).push(slice);
      if (!isDropped && Object.is(state, left)) continue;
      hasRestored ||= isDropped || left === undefined;
      next ??= { ...after };
      put(next, key, state);
    }
    // If the root's reducer only dropped the slices' keys, putting them back gives the old state.
    // Returning `before` then spares the subscribers a call.
    const state = next && hasRestored && hasSameEntries(next, before) ? before : next ?? after;
    if (dropped) { for (const slice of dropped) slice.wasDropped = true; }
    if (cleared) { for (const key of cleared) this.#byKey.delete(key); }
    return state;
  }
}
