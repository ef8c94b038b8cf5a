// A queued handler is called one microtask after the run before it has ended. These tests act in
// every microtask around that moment.

import { concurrent, describeRuns, serial } from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, ticks } from "../support/async.ts";
import { range } from "../support/graph.ts";
import { type Act, act, setUp } from "../support/store.ts";

const MOMENTS = range(12);

/** A store whose handlers return at once. It has started job 0, and has queued jobs 1 and 2. */
function withQueue(options: { by?: () => unknown; backlog?: number } = {}) {
  const started: unknown[] = [];
  const store = setUp([], { backlog: options.backlog });
  const task = store.run(serial("job", ({ n }) => started.push(n), { ...options, until: "stop" }));
  for (const n of range(3)) store.dispatch(act("job", n));
  return { ...store, started, task };
}

describe("between the end of a run and the start of a queued handler", () => {
  const stops: Record<string, (store: ReturnType<typeof withQueue>) => unknown> = {
    "until": (store) => store.dispatch(act("stop")),
    "cancelling the policy": (store) => store.task.cancel(),
    "disposal": (store) => store.dispose(),
  };
  for (const [name, stop] of Object.entries(stops)) {
    it(`${name} starts no further handler, and leaves no run behind`, async () => {
      const counts = new Set<number>();
      for (const moment of MOMENTS) {
        await using store = withQueue();
        await ticks(moment);
        const before = [...store.started];
        await stop(store);
        await store.idle();
        const handlers = describeRuns(store).flatMap(({ children }) => children);
        assertEquals([store.started, handlers, store.errors], [before, [], []]);
        counts.add(before.length);
      }
      assertEquals([...counts], [1, 2, 3]);
    });
  }

  it("describeRuns shows one busy run for as long as a job is left", async () => {
    await using store = withQueue();
    while (store.started.length < 3) {
      assertEquals(describeRuns(store)[0].children.map(({ status }) => status), ["busy"]);
      await ticks(0);
    }
  });

  it("the job that is next does not count towards the backlog", async () => {
    await using store = withQueue({ backlog: 2 });
    // The first handler's run ends in the microtask before this one.
    await undefined;
    store.dispatch(act("job", 3));
    await store.idle();
    assertEquals([store.started, store.errors], [range(4), []]);
  });

  it("a new action waits behind those of its key", async () => {
    for (const moment of MOMENTS) {
      await using store = withQueue({ by: () => "same key" });
      await ticks(moment);
      store.dispatch(act("job", 3));
      await store.idle();
      assertEquals(store.started, range(4));
    }
  });

  it("a new action does not overtake it by taking another place that has come free", async () => {
    for (const moment of MOMENTS) {
      const started: unknown[] = [];
      const { promise, resolve } = gate();
      const handler = ({ n }: Act) => (started.push(n), promise);
      await using store = setUp([concurrent("job", handler, { limit: 2 })]);
      for (const n of range(3)) store.dispatch(act("job", n));
      resolve();
      await ticks(moment);
      store.dispatch(act("job", 3));
      await store.idle();
      assertEquals(started, range(4));
    }
  });

  it("no timer or turn of the event loop is needed", async () => {
    await using store = withQueue();
    await ticks(4);
    assert(store.started.includes(2));
  });
});
