// The work that every store does. A library's file exports `create({ others, policy })`. It makes a
// store with `reducer`, an effect for each type in `others`, and, if `policy` is "every" or
// "latest", one that awaits `ask` for each "ping" and answers with a "pong".

export const state = 0;

/** Does as little as a reducer can, so that the store's own cost shows. */
export function reducer(sum = state, action) {
  return action.type === "add" || action.type === "pong" ? (sum + action.n + 1) & 0xfffff : sum;
}

export const ask = (n) => Promise.resolve(n);

const others = Array.from({ length: 100 }, (_, i) => `other${i}`);

const dispatching = (others) => ({ create }) => {
  const store = create({ others });
  let seen;
  store.subscribe(() => seen = store.getState());
  return () => {
    store.dispatch({ type: "add", n: 0 });
    return seen;
  };
};

const asking = (others, policy, burst) => ({ create }) => {
  const store = create({ others, policy });
  let last = store.getState();
  let answered;
  store.subscribe(() => last !== store.getState() && answered(last = store.getState()));
  return async (i, keep) => {
    const answer = new Promise((resolve) => answered = resolve);
    for (let n = 0; n < burst; n++) store.dispatch({ type: "ping", n: i * burst + n });
    keep(await answer);
  };
};

const sums = (first, second) => (a, b) => a === first && b === second;

/** `check` is given the results of operations 0 and 1. */
export const scenarios = {
  dispatch: {
    title: "dispatch with one subscriber",
    target: 2,
    setUp: dispatching([]),
    check: sums(1, 2),
  },
  crowd: {
    title: "dispatch beside 100 effects",
    target: 5,
    effects: true,
    setUp: dispatching(others),
    check: sums(1, 2),
  },
  trip: {
    title: "round trip",
    target: 2.5,
    effects: true,
    async: true,
    setUp: asking([], "every", 1),
    check: sums(1, 3),
  },
  crowdedTrip: {
    title: "round trip beside 100 effects",
    target: 2.5,
    effects: true,
    async: true,
    setUp: asking(others, "every", 1),
    check: sums(1, 3),
  },
  burst: {
    title: "latest, a burst of 10",
    target: 1.5,
    effects: true,
    async: true,
    setUp: asking([], "latest", 10),
    check: sums(10, 30),
  },
};
