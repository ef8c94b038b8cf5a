// A store whose state is split among 20 reducers. A library's file exports `create()`, which makes
// one. This runs apart from the other store scenarios, whose call sites it would otherwise share.

import type { Operation, Scenarios } from "../scenario.ts";

export type Action = { type: string };
export type State = Readonly<Record<string, number>>;

export interface Store {
  dispatch(action: Action): unknown;
  getState(): State;
  subscribe(listener: () => void): unknown;
}

interface Library {
  create(): Store;
}

const keys = Array.from({ length: 20 }, (_, i) => `slice${i}`);
const types = keys.map((key) => `${key}/added`);

const counting = (type: string) => (count: number = 0, action: Action): number =>
  action.type === type ? (count + 1) & 0xfffff : count;

export const reducers = Object.fromEntries(keys.map((key, i) => [key, counting(types[i])]));

/** Each action changes one slice, and the slices take turns. */
function dispatching({ create }: Library): Operation<State> {
  const store = create();
  let seen: State;
  store.subscribe(() => seen = store.getState());
  return (i) => {
    store.dispatch({ type: types[i % types.length] });
    return seen;
  };
}

/** Whether the first `count` slices have had one action, and the rest none. */
const hasCounted = (state: State, count: number) =>
  keys.every((key, i) => state[key] === (i < count ? 1 : 0));

export const scenarios: Scenarios<Library> = {
  slices: {
    title: "dispatch over 20 slices",
    setUp: dispatching,
    check: (a: State, b: State) => hasCounted(a, 1) && hasCounted(b, 2),
  },
};
