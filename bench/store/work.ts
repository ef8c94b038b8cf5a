// The work that every store does. A library's file exports `create({ others, policy })`. It makes a
// store with `reducer`, an effect for each type in `others`, and, if `policy` is "every" or
// "latest", one that awaits `ask` for each "ping" and answers with a "pong".

import type { AsyncOperation, Operation, Scenarios } from "../scenario.ts";

/** Every action here has a number. A type alias, since Redux wants an index signature. */
export type Action = { type: string; n: number };

export interface Options {
  readonly others: readonly string[];
  readonly policy?: "every" | "latest";
}

export interface Store {
  dispatch(action: Action): unknown;
  getState(): number;
  subscribe(listener: () => void): unknown;
}

interface Library {
  readonly hasEffects?: false;
  create(options: Options): Store;
}

export const state = 0;

/** Does as little as a reducer can, so that the store's own cost shows. */
export function reducer(sum: number = state, action: Action): number {
  return action.type === "add" || action.type === "pong" ? (sum + action.n + 1) & 0xfffff : sum;
}

export const ask = (n: number) => Promise.resolve(n);

const others = Array.from({ length: 100 }, (_, i) => `other${i}`);

const dispatching = (others: string[]) => ({ create }: Library): Operation<number> => {
  const store = create({ others });
  let seen: number;
  store.subscribe(() => seen = store.getState());
  return () => {
    store.dispatch({ type: "add", n: 0 });
    return seen;
  };
};

const asking =
  (others: string[], policy: Options["policy"], burst: number) =>
  ({ create, hasEffects }: Library): AsyncOperation<number> => {
    const store = create({ others, policy });
    let last = store.getState();
    let answered: (state: number) => void;
    store.subscribe(() => last !== store.getState() && answered(last = store.getState()));
    return async (i, keep) => {
      const answer = new Promise<number>((resolve) => answered = resolve);
      for (let n = 0; n < burst; n++) store.dispatch({ type: "ping", n: i * burst + n });
      // Without effects, the answer to the last "ping" is dispatched by hand. That is never timed.
      if (hasEffects === false) store.dispatch({ type: "pong", n: (i + 1) * burst - 1 });
      keep(await answer);
    };
  };

const sums = (first: number, second: number) => (a: unknown, b: unknown) =>
  a === first && b === second;

export const scenarios: Scenarios<Library> = {
  dispatch: {
    title: "dispatch with one subscriber",
    setUp: dispatching([]),
    check: sums(1, 2),
  },
  crowd: {
    title: "dispatch beside 100 effects",
    effects: true,
    setUp: dispatching(others),
    check: sums(1, 2),
  },
  trip: {
    title: "round trip",
    effects: true,
    async: true,
    setUp: asking([], "every", 1),
    check: sums(1, 3),
  },
  crowdedTrip: {
    title: "round trip beside 100 effects",
    effects: true,
    async: true,
    setUp: asking(others, "every", 1),
    check: sums(1, 3),
  },
  burst: {
    title: "latest, a burst of 10",
    effects: true,
    async: true,
    setUp: asking([], "latest", 10),
    check: sums(10, 30),
  },
};
