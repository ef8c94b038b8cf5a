import { createStore, serial } from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createSlice, type PayloadAction } from "@reduxjs/toolkit";
import type { UnknownAction } from "redux";
import { thunk, type ThunkDispatch } from "redux-thunk";

const counter = createSlice({
  name: "counter",
  initialState: { count: 0 },
  reducers: {
    added: (state, action: PayloadAction<number>) => void (state.count += action.payload),
    asked: (state, _: PayloadAction<number>) => state,
  },
});
const { added, asked } = counter.actions;
const options = { state: counter.getInitialState(), reducer: counter.reducer };

describe("a store among Redux's tools", () => {
  it("takes a slice's reducer, and a creator's match or type as a trigger", async () => {
    await using store = createStore({
      ...options,
      effects: [
        serial(asked.match, async function* ({ payload }) {
          yield added(payload * 2);
        }),
        serial(asked.type, async function* ({ type }) {
          yield added(type.length);
        }),
      ],
    });
    store.dispatch(asked(100));
    await store.idle();
    assertEquals(store.getState(), { count: 200 + "counter/asked".length });
  });

  it("takes redux-thunk as middleware", async () => {
    await using store = createStore({ ...options, middleware: [thunk] });
    const dispatch = store.dispatch as ThunkDispatch<{ count: number }, undefined, UnknownAction>;
    const result = dispatch((dispatch, getState) => {
      dispatch(added(3));
      return getState().count;
    });
    assertEquals(result, 3);
  });
});
