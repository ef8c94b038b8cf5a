// Redux Toolkit's slices, creators and matchers, with no annotation but a store's or an effect's.

import { type Action, createStore, type Effect, latest, mount } from "@sheaf/sheaf";
import { type Mountable, serial, singleton, type Store, take, token } from "@sheaf/sheaf";
import { type TestStore, testStore } from "@sheaf/sheaf/testing";
import { createAction, createAsyncThunk, createSlice, isAnyOf } from "@reduxjs/toolkit";
import type { PayloadAction, UnknownAction } from "@reduxjs/toolkit";
import { typeOf } from "./expect.ts";

export type { UnknownAction };
export const cleared = createAction("cleared");
export const load = createAsyncThunk("load", (id: number) => Promise.resolve(`item ${id}`));

type State = { items: string[] };
const state: State = { items: [] };
const { reducer, actions: { added } } = createSlice({
  name: "cart",
  initialState: state,
  reducers: { added: ({ items }, { payload }: PayloadAction<string>) => void items.push(payload) },
  extraReducers: (builder) => builder.addCase(cleared, () => state),
});

const restock: Effect<State, Action> = latest(cleared.match, async function* () {
  yield added("rye");
});

export function aSlicesReducerFitsAStoreOfAnyAction(root: Mountable) {
  const Cart = token("Cart").of<Store<State, Action>>();
  const effects = [restock];
  singleton(Cart, [], () => createStore({ state, reducer, effects }));
  singleton(Cart, [], () => mount(root, "cart", { state: { items: [] }, reducer, effects }));
  const tested: TestStore<State, Action> = testStore({ state, reducer, effects });
  tested.dispatch(added("rye"));
  const unknown: Store<State, UnknownAction> = createStore({ state, reducer });
  unknown.dispatch(cleared());
}

export function aStoreInAConstantTakesItsEffects(root: Mountable) {
  const unannotated = serial("cleared", async function* () {
    yield added("rye");
  });
  typeOf(createStore({ state, reducer, effects: [restock] }).getState()).is<State>();
  typeOf(mount(root, "cart", { state, reducer, effects: [restock] }).getState()).is<State>();
  testStore({ state, reducer, effects: [unannotated] }).dispatch(cleared());
}

export const matchersNarrow: Effect<State, Action>[] = [
  serial(added.match, ({ payload }) => typeOf(payload).is<string>()),
  serial(load.fulfilled.match, async function* ({ payload, meta }) {
    typeOf(meta.arg).is<number>();
    yield added(payload);
  }, { until: cleared.match }),
  serial(isAnyOf(added, load.fulfilled), ({ payload }) => typeOf(payload).is<string>()),
  async function* (context) {
    yield added((await take(context, load.fulfilled.match)).payload);
  },
];

export const aCreatorIsNoTrigger: Effect<State, Action>[] = [
  // @ts-expect-error: pass its match
  serial(added, () => {}),
  // @ts-expect-error: join them with isAnyOf
  serial([added.match, cleared.match], () => {}),
];
