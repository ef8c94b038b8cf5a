// A worker whose resolvers and store outlast its requests, and checks that call it through `APP`.

import {
  asyncSingleton,
  concurrent,
  createResolver,
  createStore,
  type ResolveError,
  singleton,
  token,
} from "@sheaf/sheaf";
import { expect } from "./checks.ts";

const Db = token("Db").of<number>();
const Service = token("Service").of<string>();

function createApp() {
  let tries = 0;
  return createResolver([
    asyncSingleton(Db, [], () => new Promise((resolve) => setTimeout(resolve, 20, ++tries))),
    singleton(Service, [Db], (db) => `try ${db}`),
  ]);
}

const apps = { left: createApp(), shared: createApp(), disposed: createApp() };
const store = createStore<number, { type: "burst" | "step" }>({
  state: 0,
  reducer: (n, { type }) => type === "step" ? n + 1 : n,
  effects: [concurrent("burst", async function* () {
    for (let i = 0; i < 10_000; i++) yield { type: "step" };
  })],
});
// Outside a request there are no timers.
await store.idle();

const routes: Record<string, (app: typeof apps.left) => unknown> = {
  leave: (app) => void app.getAsync(Service),
  get: (app) =>
    app.getAsync(Service).catch((
      error: ResolveError,
    ) => [error.name, error.path, error.cause instanceof Error]),
  dispose: (app) => app.dispose(),
  async burst() {
    const goal = store.getState() + 10_000;
    store.dispatch({ type: "burst" });
    for await (const count of store) if (count === goal) return count;
  },
};

type Env = { APP: { fetch: typeof fetch } };

export default {
  async fetch({ url }: Request) {
    const [, route, name] = new URL(url).pathname.split("/");
    return Response.json(await routes[route](apps[name as keyof typeof apps]) ?? null);
  },
};

const check = (test: (call: (path: string) => Promise<unknown>) => Promise<void>) => ({
  test: (_: unknown, { APP }: Env) =>
    test(async (path) => {
      const answer = await (await APP.fetch(`http://app/${path}`)).json();
      // The host ends a request a turn after its answer.
      await new Promise((resolve) => setTimeout(resolve));
      return answer;
    }),
});

export const aStartThatEndedWithItsRequestFailsAndIsTriedAgain = check(async (call) => {
  await call("leave/left");
  expect(await call("get/left"), ["ResolveError", ["Service", "Db"], true]);
  expect(await call("get/left"), "try 2");
});

export const suchAStartDoesNotHoldUpDisposal = check(async (call) => {
  await call("leave/disposed");
  expect([await call("dispose/disposed"), await call("dispose/disposed")], [null, null]);
});

export const requestsThatOverlapShareAStart = check(async (call) => {
  expect(await Promise.all([call("get/shared"), call("get/shared")]), ["try 1", "try 1"]);
});

export const pacingOutlastsTheRequestThatBeganIt = check(async (call) => {
  expect([await call("burst"), await call("burst"), await call("burst")], [10_000, 20_000, 30_000]);
});
