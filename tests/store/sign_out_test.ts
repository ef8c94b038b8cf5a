import { createStore, mount } from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";

describe("signing out", () => {
  /** The state of a mounted slice, and of one that is mounted again afterwards. */
  async function statesAfter(clear: (all: object) => object) {
    await using root = createStore({
      state: {} as object,
      reducer: (all, { type }) => type === "signedOut" ? clear(all) : all,
    });
    const mountName = (key: string) =>
      mount(root, key, {
        state: "nobody",
        reducer: (name, { type }) => type === "signedIn" ? "Ada" : name,
      });
    const [kept, closed] = [mountName("kept"), mountName("closed")];
    root.dispatch({ type: "signedIn" });
    await closed.dispose();
    root.dispatch({ type: "signedOut" });
    return [kept.getState(), mountName("closed").getState()];
  }

  it("clears every slice if the root sets each key to undefined", async () => {
    const clear = (all: object) =>
      Object.fromEntries(Object.keys(all).map((key) => [key, undefined]));
    assertEquals(await statesAfter(clear), ["nobody", "nobody"]);
  });

  it("keeps the last user's data in a mounted slice if the root returns {}", async () => {
    assertEquals(await statesAfter(() => ({})), ["Ada", "nobody"]);
  });
});
