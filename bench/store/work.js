// The work that every store does. A library's file exports `create({ others, policy })`. It makes a
// store with `reducer`, an effect for each type in `others`, and, if `policy` is "every" or
// "latest", one that awaits `ask` for each "ping" and answers with a "pong".

export const state = { count: 0, answer: -1 };

export function reducer(current = state, action) {
  if (action.type === "add") return { count: current.count + 1, answer: current.answer };
  if (action.type === "pong") return { count: current.count + 1, answer: action.n };
  return current;
}

export const ask = (n) => Promise.resolve(n);

const others = Array.from({ length: 100 }, (_, i) => `other${i}`);

const dispatching = (others) => ({ create }) => {
  const store = create({ others });
  let seen;
  store.subscribe(() => seen = store.getState());
  return () => {
    store.dispatch({ type: "add" });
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

const counts = (a, b) => a.count === 1 && b.count === 2;
const answers = (first, second) => (a, b) =>
  counts(a, b) && a.answer === first && b.answer === second;

/** `check` is given the results of operations 0 and 1. */
export const scenarios = {
  dispatch: {
    title: "dispatch with one subscriber",
    target: 2,
    setUp: dispatching([]),
    check: counts,
  },
  crowd: {
    title: "dispatch beside 100 effects",
    target: 5,
    effects: true,
    setUp: dispatching(others),
    check: counts,
  },
  trip: {
    title: "round trip",
    target: 2.5,
    effects: true,
    async: true,
    setUp: asking([], "every", 1),
    check: answers(0, 1),
  },
  crowdedTrip: {
    title: "round trip beside 100 effects",
    target: 2.5,
    effects: true,
    async: true,
    setUp: asking(others, "every", 1),
    check: answers(0, 1),
  },
  burst: {
    title: "latest, a burst of 10",
    target: 1.5,
    effects: true,
    async: true,
    setUp: asking([], "latest", 10),
    check: answers(9, 19),
  },
};
