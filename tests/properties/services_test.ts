import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { isDefaultSeed, seedOr } from "../support/seed.ts";
import { drainsBefore, reachedBy, startTimes } from "./service_model.ts";
import { type Event, IDS, levelOf, type Outcome, type Program } from "./service_programs.ts";
import { programs, run } from "./service_programs.ts";

type Span = [from: number, to: number];

/** A program, what it did, and the kinds of case that the checks have met in it. */
class Run {
  readonly met = new Set<string>();
  constructor(readonly program: Program, readonly outcome: Outcome) {}

  all(kind: Event["kind"], id: number) {
    return this.outcome.events.filter((event) => event.kind === kind && event.id === id);
  }

  first(kind: Event["kind"], id: number): Event | undefined {
    return this.all(kind, id)[0];
  }

  /** The first `dispose` of the resolver at `level`, or of an ancestor. */
  disposeOf(level: number) {
    return this.outcome.events.find(({ kind, id }) => kind === "dispose" && id <= level)!;
  }

  closeOf(level: number) {
    return this.first("closed", level)!;
  }

  isGivenUp(id: number) {
    return this.outcome.report.includes(`T${id} did not start within`);
  }

  /** The times at which a singleton with a drain has work to finish. The end is excluded. */
  busyTimes(id: number): Span[] {
    const { parts, limit } = this.program;
    if (parts[id].drainTime === undefined) return [];
    return this.all("starting", id).flatMap(({ time, index }) => {
      const end = this.outcome.events.slice(index)
        .find((event) => event.id === id && ["built", "failed"].includes(event.kind))!;
      const deadline = Math.max(time, this.disposeOf(levelOf(id)).time) + limit;
      const factory: Span = [time, Math.min(end.time, deadline)];
      if (end.kind === "failed") return [factory];
      const drained = this.first("draining", id)!.time + Math.min(parts[id].drainTime!, limit);
      return end.time > deadline ? [factory, [end.time, drained]] : [[time, drained]];
    });
  }

  isBusy(id: number, time: number) {
    return this.busyTimes(id).some(([from, to]) => from <= time && time < to);
  }

  /** Whether one of `ids` is busy at each moment of a time span. */
  isCovered(from: number, to: number, ids: number[]) {
    const moments = [from, ...ids.flatMap((id) => this.busyTimes(id).map(([, end]) => end))];
    return moments.filter((time) => from <= time && time < to)
      .every((time) => ids.some((id) => this.isBusy(id, time)));
  }
}

/** Each factory begins when the model says, until a failure or a disposal stops the stages. */
function checkStages(run: Run) {
  const { program, outcome } = run;
  const { begins, asked } = startTimes(program);
  const failure = outcome.events.find(({ kind }) => kind === "failed");
  const upset = Math.min(failure?.time ?? Infinity, run.disposeOf(2).time);
  for (const id of IDS) {
    const times = [run.first("starting", id)?.time, begins.get(id)];
    const [actual, expected] = times.map((time = Infinity) => time < upset ? time : "later");
    assertEquals(actual, expected, `When T${id} begins`);
  }
  if (new Set(asked.values()).size > 2) run.met.add("three stages");
  if (!failure && program.limit === Infinity && program.startedLevel >= program.disposal.level) {
    assertEquals(outcome.startError, undefined);
  }
  if (program.requests.length > 0) return;

  const closed = program.startedLevel > 0 ? run.closeOf(program.startedLevel) : undefined;
  const ownDisposal = run.first("dispose", program.startedLevel);
  const stop = Math.min(...[failure, closed, ownDisposal].map((each) => each?.time ?? Infinity));
  for (const [id, time] of asked) {
    const hasBegun = run.first("starting", id) !== undefined;
    if (time > stop) {
      assert(!hasBegun, `T${id} begins after the stages have stopped`);
      run.met.add(stop === failure?.time ? "stage after a failure" : "stage after dispose");
    } else if (begins.get(id)! < stop && begins.get(id)! > upset) {
      assert(hasBegun, `T${id} does not begin while an ancestor drains`);
      run.met.add("stage while an ancestor drains");
    }
  }
}

/** All that was built is drained once and then disposed once, and each mishap is reported. */
function checkOutcomes(run: Run) {
  const { program: { parts, limit }, outcome: { report } } = run;
  for (const [id, { drainTime, failsToDrain }] of parts.entries()) {
    const count = run.all("built", id).length;
    assertEquals(run.all("disposed", id).length, count, `How often T${id} is disposed`);
    if (drainTime === undefined) continue;
    assertEquals(run.all("draining", id).length, count, `How often T${id} is drained`);
    const isSlow = count > 0 && drainTime > limit;
    const hasFailed = count > 0 && !isSlow && failsToDrain;
    assertEquals(report.includes(`T${id} did not drain within`), isSlow, `If T${id} is too slow`);
    assertEquals(report.includes(`T${id} cannot drain`), hasFailed, `If T${id} has failed`);
    if (isSlow) run.met.add("slow drain");
    if (hasFailed) run.met.add("failed drain");
    if (count === 0) continue;
    const before = run.first(isSlow ? "draining" : "drained", id)!;
    assert(before.index < run.first("disposed", id)!.index, `T${id} is disposed before its drain`);
    if (run.isGivenUp(id)) run.met.add("drain of a start that was given up");
    else if (run.first("built", id)!.index > run.closeOf(levelOf(id)).index) {
      run.met.add("built after the close");
    }
  }
}

/** A drain waits for those that go before it, and for nothing else. */
function checkDrainOrder(run: Run) {
  const { program } = run;
  for (const id of IDS) {
    const [built, call] = [run.first("built", id), run.first("draining", id)];
    if (!built || !call) continue;
    const level = levelOf(id);
    const disposal = run.disposeOf(level);
    assert(call.index > disposal.index, `T${id} is drained with no dispose`);
    if (call.index > run.closeOf(level).index) continue;

    const peers = IDS.filter((n) => levelOf(n) === level && drainsBefore(program, n, id));
    const below = IDS.filter((n) => levelOf(n) > level);
    // An instance that arrives after its resolver has given up on it is drained on its own.
    const heldBelow = below.filter((n) => !run.isGivenUp(n));
    const beganBefore = (n: number, time: number) =>
      run.busyTimes(n).some(([from, to]) => from < time && call.time < to);
    for (const n of peers) assert(!beganBefore(n, call.time), `T${id} drains before T${n}`);
    // It waits once for descendants, when its turn comes. What they begin after that is too late.
    const firstTurn = Math.max(
      disposal.time,
      ...peers.flatMap((n) => run.busyTimes(n))
        .map(([from, to]) => from < disposal.time && level === disposal.id ? to : 0),
    );
    for (const n of heldBelow) assert(!beganBefore(n, firstTurn), `T${id} drains before T${n}`);

    const earliest = Math.max(built.time, disposal.time);
    assert(run.isCovered(earliest, call.time, [...peers, ...below]), `T${id} drains too late`);
    if (peers.some((n) => run.isBusy(n, earliest))) run.met.add("wait for a peer");
    if (below.some((n) => run.isBusy(n, earliest))) run.met.add("wait for a descendant");
    if (built.time > disposal.time) run.met.add(`built while draining, at level ${level}`);
  }
}

/** A resolver closes as soon as nothing in it or below it has work to finish. */
function checkClosing(run: Run) {
  for (const level of [0, 1, 2]) {
    const [disposal, close] = [run.first("dispose", level), run.closeOf(level)];
    if (!disposal || level > 0 && run.closeOf(0).time <= close.time) continue;
    const ids = IDS.filter((id) => levelOf(id) >= level);
    assert(run.isCovered(disposal.time, close.time, ids), `Level ${level} closes too late`);
    // With a limit, it stops waiting for work that keeps beginning.
    const since = run.program.limit === Infinity ? close.time : disposal.time;
    for (const id of ids.filter((id) => run.closeOf(levelOf(id)).time === close.time)) {
      const isCutOff = run.busyTimes(id).some(([from, to]) => from < since && close.time < to);
      assert(!isCutOff, `Level ${level} closes under T${id}`);
    }
  }
}

/** A singleton with a drain has a signal of its own. Any other signal aborts at the close. */
function checkSignals(run: Run) {
  for (const [id, { drainTime }] of run.program.parts.entries()) {
    const [begin, abort] = [run.first("starting", id), run.first("aborted", id)];
    const built = run.first("built", id);
    if (!begin || run.first("failed", id)) continue;
    const level = levelOf(id);
    let expected = run.closeOf(level).time;
    if (drainTime !== undefined) {
      const disposal = run.disposeOf(level).time;
      if (built!.time === disposal || built!.time === begin.time && begin.time > disposal) continue;
      const isRunning = built!.time > disposal;
      expected = Math.min(expected, isRunning ? disposal : run.first("draining", id)!.time);
      if (isRunning) run.met.add("factory that is told to stop");
    }
    assertEquals(abort?.time, Math.max(begin.time, expected), `When the signal of T${id} aborts`);
  }
}

/** Steps that no other step needs, and that need none, are disposed from the highest order down. */
function checkDisposalOrder(run: Run) {
  const { program } = run;
  const steps = IDS.filter((id) => program.parts[id].order !== undefined)
    .filter((id) => run.first("disposed", id) && !run.isGivenUp(id));
  const needsStep = (id: number) =>
    reachedBy(program, id).some((n) => n !== id && program.parts[n].order !== undefined);
  for (const high of steps) {
    for (const low of steps.filter((id) => levelOf(id) === levelOf(high) && !needsStep(id))) {
      if (program.parts[low].order! >= program.parts[high].order!) continue;
      const isFirst = run.first("disposed", high)!.index < run.first("disposed", low)!.index;
      assert(isFirst, `T${low} is disposed before T${high}`);
      if (run.first("built", high)!.index < run.first("built", low)!.index) {
        run.met.add("steps that were built out of order");
      }
    }
  }
}

const KINDS = [
  "three stages",
  "stage after a failure",
  "stage after dispose",
  "stage while an ancestor drains",
  "slow drain",
  "failed drain",
  "drain of a start that was given up",
  "built after the close",
  "wait for a peer",
  "wait for a descendant",
  ...[0, 1, 2].map((level) => `built while draining, at level ${level}`),
  "factory that is told to stop",
  "steps that were built out of order",
];

describe("a service that is disposed at any moment", () => {
  it("starts in stages, drains in order and closes as the manual says", async () => {
    const seen: string[] = [];
    const property = fc.asyncProperty(programs, async (program) => {
      const each = new Run(program, await run(program));
      checkStages(each);
      checkOutcomes(each);
      checkDrainOrder(each);
      checkClosing(each);
      checkSignals(each);
      checkDisposalOrder(each);
      seen.push(...each.met);
    });
    await fc.assert(property, { seed: seedOr(20261225), numRuns: 1000 });
    const isRare = (kind: string) => seen.filter((each) => each === kind).length < 5;
    if (isDefaultSeed) assertEquals(KINDS.filter(isRare), []);
  });
});
