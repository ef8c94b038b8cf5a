import { createResolver, describeRuns, mount, type Mountable } from "@sheaf/sheaf";
import { createStore, singleton, token } from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending, turn } from "../support/async.ts";
import { manualTimers } from "../support/timers.ts";

async function* stubborn() {
  yield await gate<{ type: string }>().promise;
}

const mountStuck = (root: Mountable) =>
  mount(root, "cart", { state: null, reducer: (state) => state, effects: [stubborn] });

/** A root whose `stopTimeout` is one tick of `timers`. */
function openRoot() {
  const timers = manualTimers();
  const root = createStore({ state: {}, reducer: (state) => state, stopTimeout: 1, timers });
  return { root, timers };
}

const STUCK = 'Cannot dispose store: "stubborn" ignored cancellation for 1 ms';

/** A root, with a slice whose disposal has given up on a run. */
async function afterFailedDisposal() {
  const { root, timers } = openRoot();
  const disposal = mountStuck(root).dispose();
  timers.tick();
  await assertRejects(() => disposal, Error, STUCK);
  return { root, timers };
}

describe("a slice's run that ignores cancellation", () => {
  it("costs a resolver one stopTimeout, and is named once, with the slice's binding", async () => {
    const { root, timers } = openRoot();
    const Root = token("Root").of<Mountable>();
    const Cart = token("Cart").of<AsyncDisposable>();
    const app = createResolver([
      singleton(Root, [], () => root),
      singleton(Cart, [Root], mountStuck),
    ]);
    app.get(Cart);
    const disposal = app.dispose();
    assert(await isPending(disposal));
    timers.tick();
    assertEquals([await isPending(disposal), timers.pending.size], [false, 0]);
    const { message } = await assertRejects(() => disposal, AggregateError);
    assertEquals(message, `Cannot dispose resolver: Cart failed\n  Cart: ${STUCK}`);
  });

  it("does not keep the root's disposal from waiting for the clean-up of other runs", async () => {
    const { root, timers } = await afterFailedDisposal();
    const cleanUp = gate();
    root.run(async function* ({ actions }) {
      yield* actions([]);
      await cleanUp.promise;
    });
    const disposal = root.dispose();
    assert(await isPending(disposal));
    cleanUp.resolve();
    assertEquals([await isPending(disposal), timers.pending.size], [false, 0]);
    await disposal;
  });

  it("is left out when the root's disposal names a stuck run of its own", async () => {
    const { root, timers } = await afterFailedDisposal();
    root.run(async function* other() {
      yield* stubborn();
    });
    const disposal = root.dispose();
    timers.tick();
    const { message } = await assertRejects(() => disposal, Error);
    assertEquals(message, STUCK.replace("stubborn", "other"));
  });

  it("ends a disposal of the root that is under way, once the slice's gives up", async () => {
    const { root, timers } = openRoot();
    const [ofSlice, ofRoot] = [mountStuck(root).dispose(), root.dispose()];
    const [sliceTimer] = timers.pending;
    timers.pending.delete(sliceTimer);
    await turn();
    sliceTimer.callback();
    await assertRejects(() => ofSlice, Error, STUCK);
    assertEquals([await isPending(ofRoot), timers.pending.size], [false, 0]);
    await ofRoot;
  });

  it("is named by the root alone, if the root is disposed first", async () => {
    const { root, timers } = openRoot();
    const slice = mountStuck(root);
    const ofRoot = root.dispose();
    timers.tick();
    await assertRejects(() => ofRoot, Error, STUCK);
    assertEquals(await isPending(slice.dispose()), false);
    await slice.dispose();
  });

  it("is still shown by describeRuns, and its task is not done", async () => {
    const { root, timers } = openRoot();
    const slice = mount(root, "cart", { state: null, reducer: (state) => state });
    const task = slice.run(stubborn);
    const disposal = slice.dispose();
    timers.tick();
    await assertRejects(() => disposal, Error, STUCK);
    assertEquals(describeRuns(root)[0].children.map(({ name }) => name), ["stubborn"]);
    assert(await isPending(task.done));
  });
});
