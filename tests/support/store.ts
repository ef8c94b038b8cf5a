import { createStore, type Effect, type StoreOptions } from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";

export type Act = { type: string; n?: number };
/** A state that lists the actions reduced so far, each as `type` or `type:n`. */
export type Log = readonly string[];

export const act = (type: string, n?: number): Act => ({ type, n });
const label = ({ type, n }: Act) => n === undefined ? type : `${type}:${n}`;

/** Logs each action, but for "same", which changes nothing, and "bad", which throws. */
function reducer(state: Log, action: Act): Log {
  if (action.type === "bad") throw new Error("Bad action");
  return action.type === "same" ? state : [...state, label(action)];
}

/** A real store that logs its actions and collects its errors. */
export function setUp(
  effects: Effect<Log, Act>[] = [],
  options: Partial<StoreOptions<Log, Act>> = {},
) {
  const errors: unknown[] = [];
  const onError = (error: unknown) => errors.push(error);
  return { ...createStore({ state: [], reducer, effects, onError, ...options }), errors };
}

/** The same on virtual time. */
export const timed = (...effects: Effect<Log, Act>[]) => testStore({ state: [], reducer, effects });
