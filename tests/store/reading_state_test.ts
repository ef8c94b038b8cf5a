import { concurrent, createStore, type Store, take } from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { type Act, act } from "../support/store.ts";

describe("a handler that reads the state", () => {
  it("sees what the reducer kept of the state before its own action", async () => {
    type State = { page: string; before?: string };
    const left: unknown[] = [];
    await using store: Store<State, { type: "went"; page: string }> = createStore({
      state: { page: "home" },
      reducer: (state, { page }) => ({ page, before: state.page }),
      effects: [concurrent("went", (_, { state }) => left.push(state().before))],
    });
    for (const page of ["cart", "help"]) store.dispatch({ type: "went", page });
    assertEquals(left, ["home", "cart"]);
  });

  it("waits for a condition that still holds on the next line", async () => {
    await using store = testStore({
      state: 0,
      reducer: (players, { type, n }: Act) => type === "counted" ? n! : players,
      effects: [async function* (context) {
        const isFull = () => context.state() >= 2;
        while (!isFull()) await take(context, isFull);
        yield act("started");
      }],
    });
    for (const n of [2, 1]) store.dispatch(act("counted", n));
    await store.advance(0);
    assertEquals(store.output, []);
    store.dispatch(act("counted", 2));
    await store.advance(0);
    assertEquals(store.output, [act("started")]);
  });
});
