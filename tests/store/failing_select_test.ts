import { select } from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";

type Rows = Record<string, { text: string }>;

function setUp() {
  const store = testStore({
    state: { a: { text: "rye" } } as Rows,
    reducer: (_, { rows }: { type: "set"; rows: Rows }) => rows,
  });
  const set = (rows: Rows) => store.dispatch({ type: "set", rows });
  return { store, set, text: select(store, (rows) => rows.a.text) };
}

describe("a selector that throws", () => {
  it("tells a listener with no parameter, which meets the error in getState", async () => {
    const { store, set, text } = setUp();
    const told: string[] = [];
    text.subscribe(() => told.push("view"));
    select(text, (each) => each.length).subscribe(() => told.push("view of the view"));
    set({});
    assertThrows(text.getState, TypeError);
    set({ a: { text: "rye" } });
    assertEquals(told, ["view", "view of the view", "view", "view of the view"]);
    await store.dispose();
  });

  it("lets such a listener subscribe while it throws", async () => {
    const { store, set, text } = setUp();
    const seen: string[] = [];
    set({});
    text.subscribe(() => seen.push(text.getState()));
    set({ a: { text: "oats" } });
    assertEquals(seen, ["oats"]);
    await store.dispose();
  });

  it("is reported for a listener that takes the value, which is not called", async () => {
    const { store, set, text } = setUp();
    const seen: string[] = [];
    text.subscribe((each) => seen.push(each));
    set({});
    await assertRejects(() => store.dispose(), TypeError);
    assertEquals(seen, []);
  });
});
