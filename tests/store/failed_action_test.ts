import { createStore, mount } from "@sheaf/sheaf";
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { fail } from "../support/graph.ts";

type Act = { type: "dropped" | "reset" | "other"; fails?: boolean };

/** A root with a slice "user". A later slice's reducer throws for an action that `fails`. */
function openRoot() {
  const root = createStore<Record<string, unknown>, Act>({
    state: {},
    reducer: (all, { type }) =>
      type === "dropped" ? {} : type === "reset" ? { ...all, user: undefined } : all,
  });
  const mountUser = () => mount(root, "user", { state: "Ada", reducer: (name) => name });
  const user = mountUser();
  mount(root, "picky", { state: 0, reducer: (n, { fails }: Act) => fails ? fail() : n });
  const dispatchFailing = (type: Act["type"]) =>
    assertThrows(() => root.dispatch({ type, fails: true }), Error, "Boom");
  return { ...root, user, mountUser, dispatchFailing };
}

describe("an action that fails in a slice's reducer", () => {
  it("does not keep a later sign-out from clearing a disposed slice", async () => {
    await using root = openRoot();
    root.dispatchFailing("dropped");
    await root.user.dispose();
    root.dispatch({ type: "dropped" });
    assertEquals(root.getState(), { picky: 0 });
  });

  it("does not end the keeping of a disposed slice's state", async () => {
    await using root = openRoot();
    root.dispatch({ type: "dropped" });
    await root.user.dispose();
    root.dispatchFailing("reset");
    root.dispatch({ type: "dropped" });
    assertEquals(root.getState(), { user: "Ada", picky: 0 });
  });

  it("makes no difference to a slice that is mounted again after a reset", async () => {
    for (const hasFailure of [false, true]) {
      await using root = openRoot();
      root.dispatch({ type: "dropped" });
      await root.user.dispose();
      root.dispatch({ type: "reset" });
      if (hasFailure) root.dispatchFailing("other");
      await root.mountUser().dispose();
      root.dispatch({ type: "dropped" });
      assertEquals(root.getState(), { picky: 0 });
    }
  });
});
