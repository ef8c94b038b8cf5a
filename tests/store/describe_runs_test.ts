import {
  concurrent,
  describeRuns,
  type Effect,
  latest,
  mount,
  type RunDescription,
  select,
  take,
} from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, turn } from "../support/async.ts";
import { type Act, act, type Log, setUp, timed } from "../support/store.ts";

/** Each run as a line, indented under its parent. */
const outline = (runs: readonly RunDescription[]): string[] =>
  runs.flatMap(({ name, status, children }) => [
    `${name} ${status}`,
    ...outline(children).map((line) => `  ${line}`),
  ]);

describe("describeRuns", () => {
  it("gives a policy as one entry of plain data, with its handlers and no payload", async () => {
    const work = gate();
    await using store = setUp([concurrent("picked", () => work.promise, { name: "upload" })]);
    store.dispatch(act("picked", 1234));
    assertEquals(describeRuns(store), [{
      name: "upload",
      status: "waiting",
      children: [{ name: "upload", action: "picked", status: "busy", children: [] }],
    }]);
    work.resolve();
    await store.idle();
    assertEquals(outline(describeRuns(store)), ["upload waiting"]);
  });

  it("tells each status, the oldest first", async () => {
    const work = gate();
    await using store = timed(
      async function* sleeper({ delay }) {
        yield* await delay(10).then(() => []);
      },
      async function* impatient(context) {
        yield await take(context, "never", { timeout: 10 }) ?? act("gave up");
      },
      async function* parent({ fork }) {
        await fork(async function* child({ actions }) {
          yield* actions("never");
        }).done;
        yield act("joined");
      },
      latest("go", () => work.promise),
    );
    for (const _ of [1, 2]) store.dispatch(act("go"));
    assertEquals(outline(describeRuns(store)), [
      "sleeper delayed",
      "impatient delayed",
      "parent waiting",
      "  child waiting",
      "latest(go) waiting",
      "  latest(go) cancelled",
      "  latest(go) busy",
    ]);
    work.resolve();
  });

  it("shows a policy below an effect that includes it", async () => {
    const policy: Effect<Log, Act> = latest("go", () => {});
    await using store = setUp([async function* outer(context) {
      yield* policy(context);
    }]);
    assertEquals(outline(describeRuns(store)), ["outer waiting", "  latest(go) waiting"]);
  });

  it("names a slice by its key, and gives a slice only its own runs", async () => {
    await using root = testStore({ state: {}, effects: [latest("a", () => {})] });
    const cart = mount(root, "cart", {
      state: 0,
      reducer: (n) => n,
      effects: [latest("b", () => {})],
    });
    assertEquals(outline(describeRuns(root)), [
      "latest(a) waiting",
      "cart waiting",
      "  latest(b) waiting",
    ]);
    assertEquals(outline(describeRuns(cart)), ["latest(b) waiting"]);
    await cart.dispose();
    assertEquals([outline(describeRuns(root)), describeRuns(cart)], [["latest(a) waiting"], []]);
  });

  it("shows what a disposal still waits for, and then nothing", async () => {
    const work = gate();
    const store = setUp([latest("go", () => work.promise), latest("never", () => {})]);
    store.dispatch(act("go"));
    const disposal = store.dispose();
    await turn();
    assertEquals(outline(describeRuns(store)), ["latest(go) cancelled", "  latest(go) cancelled"]);
    work.resolve();
    await disposal;
    assertEquals(describeRuns(store), []);
  });

  it("refuses anything but a store, by the name of its argument", () => {
    for (const wrong of [undefined, {}, select(setUp(), String), { idle() {} }]) {
      assertThrows(
        () => describeRuns(wrong as never),
        TypeError,
        "Cannot describe runs: the store must be",
      );
    }
  });
});
