import { type Action, concurrent, createStore, type Effect, latest, leading } from "@sheaf/sheaf";
import { mount, serial, type Store, take } from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createAction, createAsyncThunk, createSlice, isAnyOf } from "@reduxjs/toolkit";
import type { PayloadAction } from "@reduxjs/toolkit";
import { thunk } from "redux-thunk";
import { openContext } from "../support/context.ts";

const asked = createAction<string>("asked");
const load = createAsyncThunk("load", (item: string) => Promise.resolve(`fresh ${item}`));
const state: string[] = [];
const { reducer, actions: { added } } = createSlice({
  name: "cart",
  initialState: state,
  reducers: { added: (items, { payload }: PayloadAction<string>) => void items.push(payload) },
});

const effects: Effect<string[], Action>[] = [
  serial(isAnyOf(asked, load.fulfilled), async function* ({ payload }) {
    yield added(payload);
  }),
];

async function assertFills(cart: Store<string[], Action>) {
  cart.dispatch(asked("rye"));
  await cart.dispatch(load("rice") as never);
  await cart.idle();
  assertEquals(cart.getState(), ["rye", "fresh rice"]);
}

describe("Redux Toolkit's slices, creators, thunks and matchers", () => {
  it("work in createStore", async () => {
    await using store = createStore<string[], Action>({
      state,
      reducer,
      effects,
      middleware: [thunk],
    });
    await assertFills(store);
  });

  it("work in mount", async () => {
    await using root = createStore({ state: {}, reducer: (all) => all, middleware: [thunk] });
    await assertFills(mount(root, "cart", { state, reducer, effects }));
  });

  it("work in testStore", async () => {
    await using store = testStore<string[], Action>({
      state,
      reducer,
      effects,
      middleware: [thunk],
    });
    await assertFills(store);
    assertEquals(store.output, [added("rye"), added("fresh rice")]);
  });
});

/** Asserts that every place which takes a trigger refuses this one at the call. */
async function assertRefused(given: unknown, complaint: string) {
  const trigger = given as never;
  const refuses = (attempt: string, call: () => unknown) =>
    assertEquals(assertThrows(call, TypeError).message, `Cannot ${attempt}: ${complaint}`);
  const policies = { concurrent, latest, leading, serial };
  for (const [name, policy] of Object.entries<typeof latest>(policies)) {
    refuses(`call ${name}`, () => policy(trigger, () => {}));
    refuses(`call ${name}`, () => policy("asked", () => {}, { until: trigger }));
  }
  await using store = openContext();
  const { context } = store;
  refuses("open stream", () => context.actions(trigger));
  refuses("call take", () => take(context, trigger));
}

/** The types of those among a few actions that `trigger` picks. */
async function pickedBy(trigger: (action: Action) => boolean) {
  const picked: string[] = [];
  await using store = testStore({ state: null });
  store.run(concurrent(trigger, ({ type }) => picked.push(type)));
  for (const action of [asked(""), added(""), load.fulfilled("", "", "")]) store.dispatch(action);
  return picked;
}

describe("a trigger", () => {
  it("cannot be an action creator, and is told to be its match", async () => {
    await assertRefused(asked, "a trigger is an action creator: pass its match");
    await assertRefused(load.pending, "a trigger is an action creator: pass its match");
    assertEquals(await pickedBy(asked.match), ["asked"]);
  });

  it("cannot be the creator of an async thunk, which has no match of its own", async () => {
    await assertRefused(load, "a trigger is an action creator: pass its fulfilled.match");
    assertEquals(await pickedBy(load.fulfilled.match), ["load/fulfilled"]);
  });

  it("cannot be an array that holds a function, and is told to be one predicate", async () => {
    const complaint = "of a trigger is a function: join them in one predicate";
    await assertRefused([asked, added], `element 0 ${complaint}`);
    await assertRefused(["asked", added.match], `element 1 ${complaint}`);
    assertEquals(await pickedBy(isAnyOf(asked, added)), ["asked", "cart/added"]);
  });

  it("may be a predicate that has a type, a match, or a type and itself for its match", async () => {
    const isAsked = () => ({ type }: Action) => type === "asked";
    const guard = isAsked();
    const predicates = [
      Object.assign(isAsked(), { type: "asked" }),
      Object.assign(isAsked(), { match: isAsked() }),
      Object.assign(guard, { type: "asked", match: guard }),
    ];
    for (const each of predicates) assertEquals(await pickedBy(each), ["asked"]);
  });
});
