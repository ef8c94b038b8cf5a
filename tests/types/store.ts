import {
  concurrent,
  createResolver,
  createStore,
  type Effect,
  type EffectContext,
  intoSet,
  latest,
  leading,
  select,
  serial,
  singleton,
  type Store,
  token,
  value,
} from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { typeOf } from "./expect.ts";

type Typed = { type: "typed"; query: string };
type Found = { type: "found"; hits: string[] };
type Action = Typed | Found | { type: "cleared" };
type State = { hits: string[] };
type AppEffect = Effect<State, Action>;

declare const state: State;
declare const reducer: (state: State, action: Action) => State;
declare class SearchApi {
  constructor(url: string);
  find(query: string, signal: AbortSignal): Promise<string[]>;
}

export async function effectsAreWiredWithNoAnnotation(url: string) {
  const Api = token("Api").of<SearchApi>();
  const Effects = token("Effects").setOf<Effect<State, Action>>();
  const AppStore = token("AppStore").of<Store<State, Action>>();

  const search = (url: string) => [
    singleton(Api, [], () => new SearchApi(url)),
    singleton(
      intoSet(Effects),
      [Api],
      (api) =>
        latest("typed", async function* ({ query }, { delay, signal }) {
          await delay(300);
          yield { type: "found", hits: await api.find(query, signal) };
        }),
    ),
  ];

  const core = () => [
    singleton(AppStore, [Effects], (effects) => createStore({ state, reducer, effects })),
  ];

  await using app = createResolver([core(), search(url)]);
  app.get(AppStore).dispatch({ type: "typed", query: "wheat" });

  value(
    intoSet(Effects),
    serial("found", async function* (action, { state }) {
      typeOf(action).is<Found>();
      typeOf(state()).is<State>();
      yield { type: "cleared" };
    }),
  );
  singleton(intoSet(Effects), [], () =>
    leading("typed", async function* ({ query }) {
      yield { type: "found", hits: [query] };
    }));
}

export const triggersNarrow: AppEffect[] = [
  latest(["typed", "found"], async function* (action) {
    typeOf(action).is<Typed | Found>();
    yield action;
  }),
  serial((action): action is Typed => action.type === "typed", async function* (action) {
    typeOf(action).is<Typed>();
    yield { type: "cleared" };
  }),
  leading((action) => action.type.length > 5, async function* (action) {
    typeOf(action).is<Action>();
    yield { type: "cleared" };
  }),
  concurrent("typed", async function* () {}, {
    by: ({ query }) => query,
    until: "cleared",
    limit: 2,
  }),
  async function* ({ actions, fork }) {
    for await (const action of actions("found")) typeOf(action).is<Found>();
    for await (const action of actions()) typeOf(action).is<Action>();
    fork(latest("typed", async function* ({ query }) {
      yield { type: "found", hits: [query] };
    }));
    yield { type: "cleared" };
  },
];

export const mistakesDoNotCompile: AppEffect[] = [
  // @ts-expect-error: no such type
  latest("typo", async function* () {}),
  // @ts-expect-error: no such action
  latest("typed", async function* () {
    yield { type: "typo" };
  }),
  // @ts-expect-error: a plain function cannot dispatch
  latest("typed", () => ({ type: "cleared" })),
  // @ts-expect-error: only concurrent has a limit
  serial("typed", async function* () {}, { limit: 2 }),
  // @ts-expect-error: no such type
  serial("typed", async function* () {}, { until: "typo" }),
];

type Loose = { type: string; payload?: unknown };
type Added = { type: "added"; payload: number };
declare function isAdded(action: unknown): action is Added;

export const aLooseTypeIsNotNever: Effect<State, Loose>[] = [
  latest("anything", async function* (action) {
    typeOf(action).is<Loose>();
    yield { type: "other" };
  }),
  latest(isAdded, async function* (action) {
    typeOf(action).is<Added>();
    yield { type: "other" };
  }),
];

export function storesInferTheirTypes(effect: AppEffect) {
  const store = createStore({
    state,
    reducer,
    effects: [latest("typed", async function* ({ query }) {
      yield { type: "found", hits: [query] };
    })],
  });
  typeOf(store).is<Store<State, Action>>();
  typeOf(createStore({ state: { hits: [] }, reducer })).is<Store<State, Action>>();
  typeOf(select(store, ({ hits }) => hits.length).getState()).is<number>();
  typeOf(testStore({ state, effects: [effect] }).output).is<readonly Action[]>();
  typeOf(createStore({ state: 0, reducer: (n) => n + 1 }).getState()).is<number>();
  // @ts-expect-error: no such action
  store.dispatch({ type: "typo" });
}

export function anAnnotatedHandlerSuppliesTheTypes() {
  async function* clear(_: Typed, _context: EffectContext<State, Action>): AsyncGenerator<Action> {
    yield { type: "cleared" };
  }
  const effect = latest("typed", clear);
  typeOf(effect).is<AppEffect>();
}

export const plainEffectsInPlaceNeedTheStoresTypes = () =>
  createStore<State, Action>({
    state,
    reducer,
    effects: [async function* ({ actions }) {
      typeOf((await actions("typed").next()).value).is<Typed | undefined>();
      yield { type: "found", hits: [] };
    }],
  });
