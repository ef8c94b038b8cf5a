import { createStore, describeRuns, type EffectError, type RunDescription } from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import process from "node:process";
import { isPending, survivors, ticks, turn } from "../support/async.ts";
import { isDefaultSeed, seedOr } from "../support/seed.ts";
import { manualTimers } from "../support/timers.ts";
import { type Act, Interpreter } from "./cancellation_interpreter.ts";
import { Model } from "./cancellation_model.ts";
import {
  KINDS,
  type Move,
  moves,
  POLICIES,
  type Program,
  programs,
} from "./cancellation_programs.ts";

/** Awaits `promise`, but fails where a test would hang. No microtask is left afterwards. */
async function finish(promise: Promise<unknown>, name: string) {
  let pending = true;
  promise.then(() => pending = false, () => pending = false);
  for (let turns = 0; pending; turns++) {
    assert(turns < 5000, `${name} never finished`);
    await turn();
  }
  await promise;
}

const statusesOf = (runs: readonly RunDescription[]): string[] =>
  runs.flatMap(({ status, children }) => [status, ...statusesOf(children)]);

/** Plays `script` against `effects`, and returns the store with weak references to its triggers. */
async function play(effects: Program[], script: Move[], count: (label: string) => void) {
  const model = new Model(count);
  const interpreter = new Interpreter(model);
  const timers = manualTimers();
  const reported: unknown[] = [];
  const store = createStore<number, Act>({
    state: 0,
    reducer(total, action) {
      interpreter.dispatched(action);
      return total + 1;
    },
    middleware: [() => (next) => (action) => model.moment(() => next(action))],
    timers,
    onError: (error) => reported.push((error as EffectError).cause ?? error),
  });

  function tick() {
    model.clock.push(model.now);
    timers.tick();
  }

  function make(move: Move) {
    const sources = interpreter.sources.filter(({ feed }) => !feed.ending);
    const chosen = sources.at(move.index % sources.length);
    if (move.do === "time") tick();
    else if (move.do === "emit") sources.forEach((source) => source.emit());
    else if (move.do === "end") chosen?.end();
    else if (move.do === "fail") chosen?.end(new Error("The source failed"));
    else if (move.do === "cancel") interpreter.cancel(move.index);
    else store.dispatch({ type: move.do, at: Infinity });
  }

  function checkSettled() {
    model.settled(timers.pending.size);
    for (const source of interpreter.sources) source.settled();
    assertEquals(model.faults, []);
  }

  /** A cancelled run may or may not hold up `idle`, and is about to end in any case. */
  async function checkDescription() {
    const statuses = statusesOf(describeRuns(store));
    if (statuses.includes("cancelled")) return;
    const isIdle = statuses.every((status) => status === "waiting");
    if (isIdle) await finish(store.idle(), "An idle store's idle");
    else assert(await isPending(store.idle()), `Idle settled beside ${statuses}`);
    if (statuses.length > 0) count(isIdle ? "waiting runs were idle" : "other runs were not idle");
  }

  for (const program of effects) interpreter.start(program, store.run);
  for (const move of script) {
    model.moment(() => make(move));
    if (move.pause === "turn") await turn().then(checkSettled);
    else if (move.pause > 0) await ticks(move.pause);
  }

  // Only a script that ends in a pause is looked at, so that disposal still comes at any moment.
  if (script.at(-1)?.pause === "turn") await checkDescription();
  const disposal = model.moment(() => {
    interpreter.root.cancel(model.now);
    return store.dispose();
  });
  await finish(disposal, "Disposal");
  assertEquals(describeRuns(store), []);
  assertEquals(interpreter.runs.filter(({ running }) => running).length, 0);
  await finish(Promise.all(interpreter.tasks.map(({ task }) => task.done)), "A task");
  checkSettled();
  assertEquals(
    reported.map(String).sort(),
    interpreter.escaped.map(String).sort(),
  );
  // The store outlives this play, and must not reach a trigger by way of the test's own records.
  reported.length = 0;
  interpreter.escaped.length = 0;
  interpreter.tasks.length = 0;
  interpreter.sources.length = 0;
  return { store, triggers: interpreter.triggers };
}

const SOURCES = KINDS.filter((kind) => kind !== "actions");
const each = (subjects: readonly string[], ...outcomes: string[]) =>
  subjects.flatMap((subject) => outcomes.map((outcome) => `${subject} ${outcome}`));
const CANCELLED = ["was cut short", "began too late"];

/** What must have happened often enough for a pass to mean anything. */
const COVERAGE = [
  ...each(["delay"], "timed out", ...CANCELLED),
  ...each(each(["take from"], "trigger", ...KINDS), "gave a value", "timed out", ...CANCELLED),
  ...each(["loop over actions"], "gave a value", "was ended by cancellation"),
  ...each(each(["loop over"], ...SOURCES), "gave a value", "ended", ...CANCELLED),
  ...each(each(["loop over", "take from"], ...SOURCES), "threw its source's failure"),
  ...each(each(SOURCES, "was released"), "by cancellation", "by its run's end", "during its run"),
  ...each(["stream", "iterable"], "ended by itself"),
  ...each(POLICIES, "started a handler"),
  ...each(["a cancelled run"], "yielded", "entered catch", "entered finally"),
  "waiting runs were idle",
  "other runs were not idle",
  "a take was not awaited",
  "a policy cancelled a handler",
  "a fork took from its parent's stream",
  "a wait was answered just before the cancellation",
];

describe("under random cancellation and disposal", () => {
  it("a tree of runs stops at its waits, loses nothing, and leaves nothing behind", async () => {
    const counts = new Map<string, number>();
    const count = (label: string) => void counts.set(label, (counts.get(label) ?? 0) + 1);
    const plays: Awaited<ReturnType<typeof play>>[] = [];
    const unhandled: unknown[] = [];
    const onUnhandled = (reason: unknown) => void unhandled.push(reason);
    process.on("unhandledRejection", onUnhandled);
    try {
      await fc.assert(
        fc.asyncProperty(programs, moves, async (effects, script) => {
          plays.push(await play(effects, script, count));
        }),
        { seed: seedOr(20261223), numRuns: 1500 },
      );
      // An engine may keep the last few closures that it ran.
      assert(await survivors(plays.flatMap(({ triggers }) => triggers)) < 10, "Triggers are kept");
    } finally {
      process.off("unhandledRejection", onUnhandled);
    }
    assertEquals(unhandled, []);
    if (!isDefaultSeed) return;
    assertEquals(COVERAGE.filter((label) => (counts.get(label) ?? 0) < 5), [], "Too rare");
  });
});
