import * as sheaf from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import process from "node:process";
import { survivors, ticks, turn } from "../support/async.ts";
import { isDefaultSeed, seedOr } from "../support/seed.ts";
import { manualTimers } from "../support/timers.ts";
import { PolicyModel } from "./policy_model.ts";

const job = fc.record({
  key: fc.nat(1),
  /** The handler waits for so many microtasks, then for so many milliseconds. */
  ticks: fc.nat(4),
  ms: fc.nat(3),
  throws: fc.nat(4).map((n) => n === 4),
  /** Who dispatches another job while this one is being delivered. */
  echo: fc.constantFrom("nobody", "nobody", "subscriber", "handler"),
});
type Job = typeof job extends fc.Arbitrary<infer T> ? T : never;
type Act = { type: "job" | "answer" | "until"; id: number; job: Job };

const weighted = <T>(weight: number, arbitrary: fc.Arbitrary<T>) => ({ weight, arbitrary });
const step = (kind: string) => fc.record({ kind: fc.constant(kind), job, n: fc.nat(6) });
const steps = fc.array(
  fc.oneof(
    weighted(24, step("job")),
    weighted(12, step("ticks")),
    weighted(12, step("time")),
    weighted(3, step("until")),
    weighted(1, step("cancel")),
  ),
  { maxLength: 30, size: "max" },
);

const CASES = [["latest", 1], ["serial", 1], ["concurrent", 2], ["leading", 1]] as const;

/** Plays `script` on a new store, and returns the store with weak references to its listeners. */
async function play(
  [kind, room]: typeof CASES[number],
  keyed: boolean,
  script: { kind: string; job: Job; n: number }[],
) {
  const model = new PolicyModel(kind, room);
  const timers = manualTimers();
  /** The model's events. They are checked later, since the store would catch what they throw. */
  const events: (() => void)[] = [];
  const sent: number[] = [];
  const reduced: Act[] = [];
  const streamed: Act[] = [];
  const thrown: unknown[] = [];
  const reported: unknown[] = [];

  const store = sheaf.createStore({
    state: 0,
    reducer(count, action: Act) {
      const { type, id, job } = action;
      reduced.push(action);
      if (type === "job") events.push(() => model.triggered(id, keyed ? job.key : 0));
      else events.push(() => type === "answer" ? model.answered(id) : model.cancel());
      return count + 1;
    },
    effects: [async function* ({ actions }) {
      for await (const action of actions()) streamed.push(action);
      yield* [];
    }],
    timers,
    onError: (error) => reported.push((error as Error).cause),
  });
  const send = (type: Act["type"], job: Job) =>
    store.dispatch({ type, id: sent.push(sent.length + 1), job });
  const echo = (job: Job) => send("job", { ...job, echo: "nobody" });

  const listeners: WeakRef<object>[] = [];
  const watched = <F extends object>(
    listener: F,
  ) => (listeners.push(new WeakRef(listener)), listener);

  const task = store.run((sheaf[kind] as typeof sheaf.concurrent)(
    watched(({ type }: Act) => type === "job"),
    async function* ({ id, job }, { delay }) {
      events.push(() => model.started(id));
      try {
        if (job.echo === "handler") echo(job);
        await ticks(job.ticks);
        if (job.ms) await delay(job.ms);
        if (job.throws) throw thrown[thrown.push(id) - 1];
        yield { type: "answer", id, job };
      } finally {
        events.push(() => model.ended(id, job.throws));
      }
    },
    { until: "until", by: keyed ? ({ job }) => job.key : undefined, limit: room },
  ));
  store.subscribe(watched(() => {
    events.push(() => model.delivered());
    const { type, job } = reduced.at(-1)!;
    if (type === "job" && job.echo === "subscriber") echo(job);
  }));

  for (const { kind, job, n } of script) {
    if (kind === "job" || kind === "until") send(kind, job);
    if (kind === "ticks") await ticks(n);
    if (kind === "cancel") events.push(() => model.stop()), task.cancel();
    if (kind !== "time") continue;
    timers.tick();
    if (n < 3) continue;
    await turn();
    events.push(() => model.settled());
  }
  await turn();
  assertEquals(streamed, reduced);
  events.push(() => model.stop());
  await store.dispose();

  for (const event of events.splice(0)) event();
  assertEquals(model.jobs.filter(({ phase }) => phase === "cancelled"), []);
  assertEquals(reduced.filter(({ type }) => type !== "answer").map(({ id }) => id), sent);
  assertEquals(reported.sort(), thrown.sort());
  assertEquals(timers.pending.size, 0);
  const answers = model.jobs.filter(({ answered }) => answered).length;
  return { store, answers, listeners };
}

describe("under random races and faults", () => {
  for (const policy of CASES) {
    it(`${policy[0]} does what its model allows, and leaves nothing behind`, async () => {
      const unhandled: unknown[] = [];
      const onUnhandled = (reason: unknown) => void unhandled.push(reason);
      process.on("unhandledRejection", onUnhandled);
      const plays: Awaited<ReturnType<typeof play>>[] = [];
      await fc.assert(
        fc.asyncProperty(fc.boolean(), steps, async (keyed, script) => {
          plays.push(await play(policy, keyed, script));
        }),
        { seed: seedOr(20261221), numRuns: 200 },
      );
      // An engine may keep the last few closures that it ran.
      assert(await survivors(plays.flatMap(({ listeners }) => listeners)) < 10);
      process.off("unhandledRejection", onUnhandled);
      assertEquals(unhandled, []);
      if (!isDefaultSeed) return;
      assert(plays.reduce((sum, { answers }) => sum + answers, 0) > 100, "Too few runs answered");
    });
  }
});
