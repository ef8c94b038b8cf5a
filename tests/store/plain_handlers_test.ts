import { concurrent, EffectError, latest, leading, serial, take } from "@sheaf/sheaf";
import { assert, assertEquals, assertInstanceOf, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending } from "../support/async.ts";
import { fail, range } from "../support/graph.ts";
import { type Act, act, setUp, timed } from "../support/store.ts";

describe("a handler that is a plain function", () => {
  const finished = { latest: [3], serial: [1, 2, 3], concurrent: [1, 2, 3], leading: [1] };
  for (const policy of [latest, serial, concurrent, leading]) {
    it(`is scheduled by ${policy.name} until its promise settles`, async () => {
      const log: unknown[] = [];
      await using store = timed(policy("go", async ({ n }, { delay }) => {
        await delay(10);
        log.push(n);
      }));
      for (const n of [1, 2, 3]) store.dispatch(act("go", n));
      await store.advance(10);
      assertEquals(log.length, policy === concurrent ? 3 : 1);
      await store.advance(20);
      assertEquals(log, finished[policy.name as keyof typeof finished]);
    });
  }

  it("starts inside the dispatch, and takes a long queue in order", async () => {
    const log: unknown[] = [];
    await using store = setUp([serial("go", ({ n }) => log.push(n))]);
    for (const n of range(20_000)) store.dispatch(act("go", n));
    assertEquals(log, [0]);
    await store.idle();
    assertEquals([log, store.errors], [range(20_000), []]);
  });

  it("holds up idle while it works, and not while it waits for an action", async () => {
    const work = gate();
    await using store = setUp([latest("go", async (_, context) => {
      await work.promise;
      await take(context, "never");
    })]);
    store.dispatch(act("go"));
    assert(await isPending(store.idle()));
    work.resolve();
    await store.idle();
  });

  it("stops only at a wait once it is cancelled, and disposal waits for that", async () => {
    const work = gate();
    const log: string[] = [];
    const store = setUp([latest("go", async (_, { delay }) => {
      await work.promise;
      log.push("before the wait");
      await delay(0);
      log.push("after the wait");
    })]);
    store.dispatch(act("go"));
    const disposal = store.dispose();
    assert(await isPending(disposal));
    work.resolve();
    await disposal;
    assertEquals([log, store.errors], [["before the wait"], []]);
  });

  it("is reported if it throws or rejects, and the policy goes on", async () => {
    await using store = setUp([
      serial("go", ({ n }) => n ? Promise.reject(new Error("Late")) : fail()),
    ]);
    for (const n of [0, 1]) store.dispatch(act("go", n));
    await store.idle();
    assertEquals(store.errors.map((error) => (error as Error).message), [
      'Effect "serial(go)" failed on "go": Boom',
      'Effect "serial(go)" failed on "go": Late',
    ]);
  });

  async function errorsOf(handler: (action: Act) => unknown) {
    await using store = setUp([latest("go", handler)]);
    store.dispatch(act("go"));
    await store.idle();
    assertEquals(store.getState(), ["go"]);
    return store.errors;
  }

  it("is told to yield if it returns an action or a generator", async () => {
    async function* answer() {
      yield act("answer");
    }
    const mistakes = [
      () => act("answer"),
      () => Promise.resolve(act("answer")),
      () => Promise.resolve(answer()),
      function* () {
        yield act("answer");
      },
    ];
    for (const handler of mistakes) {
      const [error] = await errorsOf(handler);
      assertInstanceOf(error, EffectError);
      assertStringIncludes(error.message, "yield from an async function*");
    }
  });

  it("has any other result ignored", async () => {
    for (const result of [null, 1, "text", [1], { kind: "x" }, new Response(), new Map().keys()]) {
      assertEquals(await errorsOf(() => result), []);
      assertEquals(await errorsOf(() => Promise.resolve(result)), []);
    }
  });
});
