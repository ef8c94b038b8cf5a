import { type EffectError, events, type EventsSource, take } from "@sheaf/sheaf";
import { assert, assertEquals, assertRejects, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate, isPending, turn } from "../support/async.ts";
import { openContext } from "../support/context.ts";
import { fail } from "../support/graph.ts";
import { act, setUp, timed } from "../support/store.ts";

/** Each kind of source gives 1 and 2, goes quiet, and calls `release` when it is let go. */
const QUIET: Record<string, (release: () => unknown) => EventsSource<number>> = {
  "a function": (release) => (emit) => {
    [1, 2].forEach((n) => emit(n));
    return release;
  },
  "an async function": (release) => async (emit) => {
    await undefined;
    [1, 2].forEach((n) => emit(n));
    return release;
  },
  "a ReadableStream": (release) =>
    new ReadableStream({
      start: (controller) => [1, 2].forEach((n) => controller.enqueue(n)),
      cancel: async () => void await release(),
    }),
  "an async iterable": (release) => {
    const values = [1, 2];
    const iterator: AsyncIterator<number> = {
      next: async () => ({ value: values.shift() ?? await gate<number>().promise }),
      return: async () => ({ done: true, value: await release() }),
    };
    return { [Symbol.asyncIterator]: () => iterator };
  },
};

for (const [kind, quiet] of Object.entries(QUIET)) {
  describe(`events from ${kind}`, () => {
    it("are idle while it is quiet, and disposal releases it once without waiting", async () => {
      let releases = 0;
      let wentOn = false;
      const store = setUp([async function* (context) {
        const source = quiet(() => (releases++, gate().promise));
        for await (const n of events(context, source)) yield act("heard", n);
        wentOn = true;
      }]);
      await store.idle();
      await store.dispose();
      await turn();
      assertEquals(store.getState(), ["heard:1", "heard:2"]);
      assertEquals([releases, wentOn, store.errors], [1, false, []]);
    });

    it("release it once when the loop is left, and when the run ends", async () => {
      const log: string[] = [];
      await using store = setUp([async function* (context) {
        events(context, quiet(() => log.push("unread")));
        for await (const n of events(context, quiet(() => log.push("left")))) {
          yield act("heard", n);
          break;
        }
        await turn();
        log.push("ending");
      }]);
      await store.idle();
      await turn();
      assertEquals(log, ["left", "ending", "unread"]);
    });

    it("release it at once in a run that is already cancelled, and reject a read", async () => {
      await using run = openContext();
      let releases = 0;
      run.cancel();
      const stream = events(run.context, quiet(() => releases++));
      assertStrictEquals(await assertRejects(() => stream.next()), run.context.signal.reason);
      assertEquals(releases, 1);
    });

    it("report a failure to release it", async () => {
      await using run = openContext();
      const error = new Error("Stuck");
      await events(run.context, quiet(() => fail(error))).return!();
      await turn();
      assertEquals((run.errors as EffectError[]).map(({ cause }) => cause), [error]);
    });
  });
}

describe("events from a callback", () => {
  it("give every value that was buffered, then the end or its error", async () => {
    await using run = openContext();
    for (const error of [undefined, new Error("Lost")]) {
      const log: unknown[] = [];
      const stream = events(run.context, (emit, end) => {
        for (const value of [undefined, 0, null]) emit(value);
        end(error);
        emit("late");
        end(new Error("Late"));
        return () => log.push("released");
      });
      try {
        for await (const value of stream) log.push(value);
      } catch (thrown) {
        log.push(thrown);
      }
      assertEquals(log, ["released", undefined, 0, null, ...error ? [error] : []]);
    }
  });

  it("report an upload's progress, and throw its rejection in the loop", async () => {
    async function upload(onProgress: (percent: number) => void) {
      for (const percent of [50, 90]) onProgress(await percent);
      throw new Error("Refused");
    }
    await using store = timed(async function* (context) {
      try {
        for await (const n of events<number>(context, upload)) yield act("sent", n);
      } catch (error) {
        yield act((error as Error).message);
      }
    });
    await store.advance(0);
    assertEquals(store.getState(), ["sent:50", "sent:90", "Refused"]);
  });

  it("take null for no error, and refuse an async function that gives an iterable", async () => {
    await using run = openContext();
    const read = (source: EventsSource<number>) => Array.fromAsync(events(run.context, source));
    assertEquals(await read((_, end) => end(null)), []);
    await assertRejects(
      () => read(() => Promise.resolve(new ReadableStream())),
      TypeError,
      "result",
    );
  });

  it("report a rejection that comes after the loop is left", async () => {
    await using run = openContext();
    const upload = gate();
    await events(run.context, () => upload.promise).return!();
    upload.reject("Late");
    await turn();
    assertEquals((run.errors as EffectError[]).map(({ cause }) => cause), ["Late"]);
  });

  it("stop a flood at backlog with one error, and release its source", async () => {
    for (const isAtOnce of [true, false]) {
      await using run = openContext({ backlog: 3 });
      let releases = 0;
      let flood!: () => void;
      events<number>(run.context, (emit) => {
        flood = () => [1, 2, 3, 4, 5, 6].forEach((n) => emit(n));
        if (isAtOnce) flood();
        return () => releases++;
      });
      flood();
      assertEquals([releases, run.context.signal.aborted, run.errors.map(String)], [1, true, [
        'EffectError: Effect "opened" failed: Cannot queue event: the backlog of 3 is full',
      ]]);
    }
  });
});

describe("events that are read on demand", () => {
  it("ask for one value for each read, and keep one that comes after a timeout", async () => {
    const slow = gate();
    let asked = 0;
    async function* numbers() {
      while (true) {
        asked++;
        await slow.promise;
        yield asked;
      }
    }
    await using store = timed(async function* (context) {
      const stream = events(context, numbers());
      for (const timeout of [1, 1]) yield act("first", await take(context, stream, { timeout }));
      await context.delay(10);
      yield act("then", await take(context, stream));
    });
    await store.advance(5);
    slow.resolve();
    await store.advance(10);
    assertEquals([store.getState(), asked], [["first", "first", "then:1"], 1]);
  });

  it("do not release a source that ended or failed, and throw its failure in the loop alone", async () => {
    await using run = openContext();
    let releases = 0;
    const iterable = (next: () => Promise<IteratorResult<number>>) => ({
      [Symbol.asyncIterator]: () => ({ next, return: () => (releases++, next()) }),
    });
    const read = (source: EventsSource<number>) => Array.fromAsync(events(run.context, source));
    const broken = () => new ReadableStream<number>({ start: (c) => c.error(new Error("Boom")) });
    const ended = new ReadableStream<number>({ start: (c) => c.close() });

    assertEquals(await read(iterable(() => Promise.resolve({ done: true, value: 0 }))), []);
    assertEquals([await read(ended), await turn(), ended.locked], [[], undefined, false]);
    for (const source of [iterable(fail), broken()]) {
      await assertRejects(() => read(source), Error, "Boom");
    }
    await events(run.context, broken()).return!();
    run.cancel();
    await turn();
    assertEquals([releases, run.errors], [0, []]);
  });
});

describe("events", () => {
  it("name a wrong argument", async () => {
    await using run = openContext();
    const call = events as (...args: unknown[]) => unknown;
    const locked = new ReadableStream();
    locked.getReader();
    const subscribe = () => ({ unsubscribe() {} });
    assertThrows(() => call(() => {}), TypeError, "Cannot call events: the context");
    for (const source of [undefined, null, [1], turn(), locked, async function* () {}, subscribe]) {
      assertThrows(() => call(run.context, source), TypeError, "Cannot call events: the source");
    }
    assert(!run.context.signal.aborted);
    await turn();
  });
});

describe("an upload with progress", () => {
  /** The upload reports 50, and reports 100 and fulfils once `finish` is called. */
  function startUpload(callsEnd: boolean) {
    const { promise, resolve: finish } = gate();
    async function upload(onProgress: (percent: number) => void) {
      onProgress(50);
      await promise;
      onProgress(100);
    }
    const store = setUp();
    const { done } = store.run(async function* (context) {
      const progress = events<number>(
        context,
        (emit, end) => callsEnd ? upload(emit).then(() => end()) : upload(emit),
      );
      for await (const percent of progress) yield act("progressed", percent);
      yield act("uploaded");
    });
    return { ...store, finish, done };
  }

  it("ends when its source calls end, and idle does not wait for that", async () => {
    await using store = startUpload(true);
    await store.idle();
    assertEquals(store.getState(), ["progressed:50"]);
    store.finish();
    await store.done;
    assertEquals(store.getState(), ["progressed:50", "progressed:100", "uploaded"]);
  });

  it("does not end when its source merely fulfils", async () => {
    await using store = startUpload(false);
    store.finish();
    assert(await isPending(store.done));
    assertEquals(store.getState(), ["progressed:50", "progressed:100"]);
  });
});
