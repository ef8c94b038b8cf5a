// Random services, and what happens when one is started and disposed on a virtual clock.

import {
  asyncSingleton,
  atStart,
  type Bindings,
  disposalSignal,
  provider,
  singleton,
  stopTimeout,
} from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { turn } from "../support/async.ts";
import { fakeClock, fakeConsoleError } from "../support/fakes.ts";
import { range, resolve, tokens } from "../support/graph.ts";

/** A root declares six singletons. Its child declares three, and so does a scope of that child. */
const T = tokens(12);
export const IDS = range(T.length);
export const levelOf = (id: number) => id < 6 ? 0 : id < 9 ? 1 : 2;

const pick = fc.constantFrom;
const rarely = fc.nat(11).map((n) => n === 11);
const duration = pick(0, 10, 10, 20, 30, 70, 200);
const some = (maxLength: number) => fc.array(fc.nat(99), { maxLength });

const part = fc.record({
  isAsync: fc.boolean(),
  order: pick(undefined, undefined, undefined, -2, -1, 0, 0, 1, 2),
  eager: some(2),
  deferred: fc.oneof(some(0), some(0), some(1)),
  startTime: duration,
  failsToStart: fc.nat(29).map((n) => n === 29),
  heedsSignal: rarely,
  drainTime: fc.option(duration, { nil: undefined, freq: 3 }),
  failsToDrain: rarely,
});

/** Work takes a multiple of 10 ms. Each call has a last digit of its own, so no two causes tie. */
const moment = (digit: number) => fc.nat(30).map((tens) => tens * 10 + digit);

export const programs = fc.record({
  parts: fc.array(part, { minLength: T.length, maxLength: T.length }),
  limit: pick(Infinity, 104.5),
  startedLevel: pick(0, 1, 2, 2, 2),
  /** One resolver is disposed, and the root too, in either order. */
  disposal: fc.record({ level: fc.nat(2), time: fc.oneof(moment(1), pick(0, 1501)) }),
  rootDisposalTime: fc.oneof(moment(2), pick(2002)),
  /** Calls of `getAsync`, each this long after the first `dispose`. */
  requests: fc.array(fc.record({ id: fc.nat(T.length - 1), after: moment(2) }), { maxLength: 2 }),
}).map((program) => ({
  ...program,
  parts: program.parts.map((part, id) => ({
    ...part,
    failsToStart: part.failsToStart && part.isAsync,
    // Eager dependencies point back, so they make no cycle. Providers point at all that is in sight.
    eager: id ? part.eager.map((n) => n % id) : [],
    deferred: part.deferred.map((n) => n % (6 + 3 * levelOf(id))),
  })),
}));
export type Program = typeof programs extends fc.Arbitrary<infer P> ? P : never;

/** The `id` of `dispose` and `closed` is the level of a resolver. */
type Kind =
  | "starting"
  | "built"
  | "failed"
  | "aborted"
  | "draining"
  | "drained"
  | "disposed"
  | "dispose"
  | "closed";
export type Event = { kind: Kind; id: number; time: number; index: number };

export async function run(program: Program) {
  using clock = fakeClock();
  const logged: string[] = [];
  using _ = fakeConsoleError((error) => logged.push(error.message));
  // The fake clock rounds a timer down to whole milliseconds, so it runs ten times too fast.
  const sleep = (ms: number) => ms && new Promise((wake) => setTimeout(wake, ms * 10));
  const events: Event[] = [];
  const log = (kind: Kind, id: number) =>
    events.push({ kind, id, time: clock.now / 10, index: events.length });

  const lists: Bindings[number][][] = [[stopTimeout(program.limit * 10)], [], []];
  for (const [id, part] of program.parts.entries()) {
    const begin = (signal: AbortSignal) => {
      log("starting", id);
      return new Promise<boolean>((heed) => {
        const onAbort = () => (log("aborted", id), part.heedsSignal && heed(true));
        if (signal.aborted) onAbort();
        else signal.addEventListener("abort", onAbort);
      });
    };
    const build = (signal: AbortSignal) => (begin(signal), log("built", id), {});
    const start = async (signal: AbortSignal) => {
      const hasGivenUp = await Promise.race([begin(signal), sleep(part.startTime)]);
      if (!hasGivenUp && !part.failsToStart) return (log("built", id), {});
      log("failed", id);
      throw new Error(`T${id} cannot start`);
    };
    const drain = async () => {
      log("draining", id);
      await sleep(part.drainTime!);
      log("drained", id);
      if (part.failsToDrain) throw new Error(`T${id} cannot drain`);
    };
    const target = part.order === undefined ? T[id] : [T[id], atStart({ order: part.order })];
    const deps = [
      disposalSignal(),
      ...part.eager.map((n) => T[n]),
      ...part.deferred.map((n) => provider(T[n])),
    ] as const;
    const options = {
      drain: part.drainTime === undefined ? undefined : drain,
      dispose: () => log("disposed", id),
    };
    lists[levelOf(id)].push(
      part.isAsync
        ? asyncSingleton(target, deps, start, options)
        : singleton(target, deps, build, options),
    );
  }
  const root = resolve(lists[0]);
  const child = root.child(lists[1]);
  const resolvers = [root, child, child.scope([], lists[2])()];
  for (const [level, each] of resolvers.entries()) {
    each.get(disposalSignal()).addEventListener("abort", () => log("closed", level));
  }

  let pending = 0;
  /** Makes a call at `time`, and gives the message of its error, if it has one. */
  async function at(time: number, call: () => Promise<unknown>) {
    pending++;
    if (time) await sleep(time);
    const message = await call().then(() => undefined, (error: Error) => error.message);
    pending--;
    return message;
  }
  const dispose = (level: number) => () => (log("dispose", level), resolvers[level].dispose());
  const { disposal, rootDisposalTime } = program;
  const started = at(0, () => resolvers[program.startedLevel].start());
  const disposals = [at(disposal.time, dispose(disposal.level)), at(rootDisposalTime, dispose(0))];
  for (const { id, after } of program.requests) {
    const time = Math.min(disposal.time, rootDisposalTime) + after;
    at(time, () => resolvers[levelOf(id)].getAsync(T[id]));
  }
  for (await turn(); clock.countTimers(); await turn()) clock.next();
  assertEquals(pending, 0, "A call hangs");
  return {
    events,
    startError: await started,
    /** All that the disposals rejected with, and what they logged. */
    report: [...await Promise.all(disposals), ...logged].join("\n"),
  };
}
export type Outcome = Awaited<ReturnType<typeof run>>;
