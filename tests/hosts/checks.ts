// What must hold of time, cancellation, idle, pacing and async start, in code that needs nothing of
// its host. Each check has the shape that `workerd test` runs.

import {
  asyncSingleton,
  concurrent,
  createResolver,
  createStore,
  type Effect,
  latest,
  stopTimeout,
  take,
  token,
} from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";

type Act = { type: string };

export function expect(actual: unknown, expected: unknown) {
  const [found, wanted] = [actual, expected].map((each) => JSON.stringify(each));
  if (found !== wanted) throw new Error(`Expected ${wanted}, but got ${found}`);
}

const check = (test: () => Promise<void>) => ({ test });
const timer = () => new Promise((resolve) => setTimeout(resolve));
const messageOf = (promise: Promise<unknown>) => promise.then(String, (error) => error.message);

function counting(...effects: Effect<number, Act>[]) {
  const errors: unknown[] = [];
  const onError = (error: unknown) => errors.push(error);
  return { ...createStore({ state: 0, reducer: (n) => n + 1, effects, onError }), errors };
}

const slowAnswer = (ms: number): Effect<unknown, Act> =>
  latest("go", async function* (_, { delay }) {
    for (let i = 0; i < 3; i++) yield { type: "step" };
    await delay(ms);
    yield { type: "done" };
  });

export const advanceRunsEveryDueDelay = check(async () => {
  const store = testStore({ state: null, effects: [slowAnswer(100)] });
  store.dispatch({ type: "go" });
  await store.advance(100);
  expect(store.output.at(-1), { type: "done" });
  await store.dispose();
});

export const idleWaitsForTimeAndNotForActions = check(async () => {
  const store = counting(slowAnswer(5), async function* (context) {
    yield await take(context, "never");
  });
  for (let i = 0; i < 2; i++) store.dispatch({ type: "go" });
  await store.idle();
  expect(store.getState(), 6);
  await store.dispose();
});

export const aCancelledRunCleansUpAndDispatchesNothing = check(async () => {
  const log: unknown[] = [];
  const store = counting(async function* ({ delay, signal }) {
    try {
      await delay(1e6);
    } finally {
      yield { type: "stopped" };
      log.push(signal.reason.name);
    }
  });
  await store.dispose();
  expect([log, store.getState(), store.errors], [["AbortError"], 0, []]);
});

export const aCancelledLoopLetsTimersRunAndIsGivenUp = check(async () => {
  let roundsAtTimer = Infinity;
  let rounds = 0;
  const store = counting(latest("go", async function spin(_, { delay }) {
    for (;; rounds++) await delay(1000).catch(() => {});
  }));
  store.dispatch({ type: "go" });
  setTimeout(() => roundsAtTimer = rounds);
  expect(await messageOf(store.dispose()), 'Cannot dispose store: "spin" ignored cancellation');
  expect([roundsAtTimer < rounds, store.errors.length], [true, 1]);
});

export const effectsThatFeedEachOtherLetTimersRun = check(async () => {
  const store = counting(concurrent("ping", async function* (_, { state }) {
    if (state() < 200_000) yield { type: "ping" };
  }));
  store.dispatch({ type: "ping" });
  await timer();
  expect(store.getState() < 50_000, true);
  await store.idle();
  expect(store.getState(), 200_000);
  await store.dispose();
});

export const startsAreSharedAndAStuckOneIsNamed = check(async () => {
  const [Quick, Stuck] = [token("Quick").of<number>(), token("Stuck").of<number>()];
  let tries = 0;
  const app = createResolver([
    stopTimeout(5),
    asyncSingleton(Quick, [], () => timer().then(() => ++tries)),
    asyncSingleton(Stuck, [], () => new Promise(() => {})),
  ]);
  expect(await Promise.all([app.getAsync(Quick), app.getAsync(Quick)]), [1, 1]);
  const child = app.child([]);
  const [request] = await Promise.all([messageOf(child.getAsync(Stuck)), child.dispose()]);
  expect(request.includes("its resolver is disposed"), true);
  expect(
    await messageOf(app.dispose()),
    "Cannot dispose resolver: Stuck did not start within 5 ms",
  );
});
