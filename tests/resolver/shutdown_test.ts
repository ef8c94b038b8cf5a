import {
  asyncSingleton,
  defineModule,
  disposalSignal,
  ResolveError,
  singleton,
  stopTimeout,
  transient,
  without,
} from "@sheaf/sheaf";
import { describeGraph } from "@sheaf/sheaf/graph";
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending, turn } from "../support/async.ts";
import { fakeClock } from "../support/fakes.ts";
import {
  A,
  B,
  C,
  D,
  disposables,
  fail,
  fresh,
  list,
  problems,
  resolve,
  same,
} from "../support/graph.ts";

const never = () => gate().promise;

function fakeTime() {
  const clock = fakeClock();
  return {
    timers: () => clock.countTimers(),
    async pass(ms: number) {
      await turn();
      clock.tick(ms);
      await turn();
    },
    [Symbol.dispose]: clock[Symbol.dispose],
  };
}

describe("disposalSignal", () => {
  it("aborts within the call that disposes the consumer's resolver or an ancestor", async () => {
    const app = resolve(
      singleton(A, [disposalSignal()], same),
      transient(B, [disposalSignal()], same),
    );
    const [one, two] = [app.child([]), app.child([]).scope([], [])()];
    const signals = [one.get(A), one.get(B), two.get(B)] as AbortSignal[];
    const aborted = () => signals.map((signal) => signal.aborted);
    one.dispose();
    assertEquals(aborted(), [false, true, false]);
    const disposal = app.dispose();
    assertEquals(aborted(), [true, true, true]);
    await disposal;
  });

  it("ends a slow start, whose rejection is no failure of the disposal", async () => {
    const connect = (signal: AbortSignal) =>
      new Promise((_, reject) => signal.onabort = () => reject(signal.reason));
    const app = resolve(asyncSingleton(A, [disposalSignal()], connect));
    const starting = assertRejects(() => app.start(), ResolveError, "abort");
    await app.dispose();
    await starting;
  });

  it("is already aborted for a start that goes on during disposal", async () => {
    let aborted: unknown;
    const app = resolve(
      asyncSingleton(A, [], turn),
      asyncSingleton(B, [A, disposalSignal()], (_, signal) => aborted = signal.aborted),
    );
    await Promise.all([app.start(), app.dispose()]);
    assertEquals(aborted, true);
  });
});

describe("stopTimeout", () => {
  it("limits each disposer, names those that outlast it, and lets the rest go on", async () => {
    using time = fakeTime();
    const { log, make } = disposables();
    const app = resolve(
      stopTimeout(100),
      singleton(A, [], make("a")),
      defineModule("queue", () => [singleton(B, [A], fresh, { dispose: never })])(),
      singleton(C, [B], fresh, { dispose: () => fail() }),
    );
    app.child([singleton(D, [C], fresh, { dispose: never })]).get(D);
    const disposal = app.dispose();
    await time.pass(100);
    await time.pass(99);
    assert(await isPending(disposal));
    await time.pass(1);
    const { message, errors } = await assertRejects(() => disposal, AggregateError);
    assertEquals(message.split("; "), [
      "Cannot dispose resolver: C failed",
      "D did not stop within 100 ms",
      "B (queue) did not stop within 100 ms\n  C: Boom",
    ]);
    assertEquals([errors.length, log, time.timers()], [3, ["a"], 0]);
  });

  it("is a child's own if it lists one, and is no limit if nobody does", async () => {
    using time = fakeTime();
    const stuck = singleton(A, [], fresh, { dispose: never });
    const limit = stopTimeout(10);
    const resolvers = [
      resolve(stopTimeout(1000)).scope([], [stuck, limit])(),
      resolve(without([stuck, limit], limit)),
    ];
    const [limited, unlimited] = resolvers.map((each) => (each.get(A), each.dispose().catch(same)));
    await time.pass(10);
    assertEquals([await isPending(limited), await isPending(unlimited), time.timers()], [
      false,
      true,
      0,
    ]);
  });

  it("gives up on a start in flight, which rejects then and is disposed when it lands", async () => {
    using time = fakeTime();
    const { log, make } = disposables();
    const slow = gate();
    const app = resolve(
      stopTimeout(100),
      asyncSingleton(A, [], () => slow.promise.then(make("late"))),
      asyncSingleton(B, [A], make("never built")),
      asyncSingleton(C, [], make("prompt")),
    );
    const calls = Promise.all([
      assertRejects(() => app.start(), ResolveError, '"A" did not start within 100 ms'),
      assertRejects(() => app.getAsync(B), ResolveError, "B -> A"),
      assertRejects(() => app.dispose(), AggregateError, "resolver: A did not start within 100 ms"),
    ]);
    await time.pass(100);
    const [starting, , disposal] = await calls;
    assertEquals([starting.others, disposal.errors.length, log, time.timers()], [
      [],
      1,
      ["prompt"],
      0,
    ]);
    slow.resolve();
    await turn();
    assertEquals(log, ["prompt", "late"]);
  });

  it("limits the wait for other starts from the moment that one fails, however deep", async () => {
    using time = fakeTime();
    const { log, make } = disposables();
    const [failing, slow] = [gate(), gate()];
    let tries = 0;
    const app = resolve(
      stopTimeout(100),
      asyncSingleton(A, [], () => tries++ ? "a" : failing.promise),
      asyncSingleton(B, [], () => slow.promise.then(make("b"))),
      asyncSingleton(C, [B, A], list),
      asyncSingleton(D, [C, B], list),
    );
    const request = app.getAsync(D);
    await time.pass(1000);
    assert(await isPending(request));
    failing.reject(new Error("Refused"));
    await time.pass(100);
    const error = await assertRejects(() => request, ResolveError, "after stopTimeout: B");
    assertEquals([error.path, error.others], [["D", "C", "A"], []]);
    slow.resolve();
    await app.start();
    await app.dispose();
    assertEquals(log, ["b"]);
  });

  it("does not run out at once when it is longer than a timer can hold", async () => {
    using time = fakeTime();
    const app = resolve(stopTimeout(2 ** 31), singleton(A, [], fresh, { dispose: never }));
    app.get(A);
    const disposal = app.dispose();
    await time.pass(1000);
    assert(await isPending(disposal));
  });

  it("is one positive number in each resolver, and is not drawn", () => {
    for (const ms of [0, -1, NaN, "1", undefined]) {
      assertThrows(() => stopTimeout(ms as number), TypeError, "ms must be a positive number");
    }
    assertEquals(problems([stopTimeout(1), stopTimeout(2)]), ["duplicate: stopTimeout"]);
    assertEquals(describeGraph(resolve(stopTimeout(Infinity))).nodes, []);
  });
});

describe("when several starts fail", () => {
  it("the error is the first in list order, and tells of each further factory once", async () => {
    const app = resolve(
      asyncSingleton(A, [], () => turn().then(() => fail("a"))),
      singleton(B, [], () => fail("b")),
      asyncSingleton(C, [B], same),
      asyncSingleton(D, [B], same),
    );
    const error = await assertRejects(() => app.start(), ResolveError, "\n  Also failed: B");
    assertEquals([error.path, error.cause], [["A"], "a"]);
    assertEquals(error.others.map(({ path, cause }) => [path, cause]), [[["C", "B"], "b"]]);
  });

  it("a start that only needed a failed one adds nothing", async () => {
    const app = resolve(asyncSingleton(B, [A], same), asyncSingleton(A, [], () => fail()));
    const error = await assertRejects(() => app.start(), ResolveError);
    assertEquals([error.path, error.others, error.message.includes("Also")], [
      ["B", "A"],
      [],
      false,
    ]);
    assertEquals(assertThrows(() => app.get(C), ResolveError).others, []);
  });
});
