import {
  alias,
  asyncProvider,
  asyncSingleton,
  type Bindings,
  decorate,
  disposalSignal,
  provider,
  ResolveError,
  type Resolver,
  scope,
  singleton,
  stopTimeout,
  token,
} from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { isPending, ticks, turn } from "../support/async.ts";
import { fakeClock, fakeConsoleError } from "../support/fakes.ts";
import { range, resolve, tokens } from "../support/graph.ts";
import { isDefaultSeed, seedOr } from "../support/seed.ts";

/** A root, a child and a scope that is injected in the child declare four singletons each. */
const T = tokens(12);
const IDS = range(T.length);
const levelOf = (id: number) => id >> 2;
const Open = token("Open").of<() => Resolver>();

const pick = fc.constantFrom;
const rarely = pick(false, false, false, false, true);
const duration = pick(0, 0, 10, 10, 20, 30, 70, 200, 600, Infinity);
const some = (maxLength: number) => fc.array(fc.nat(99), { maxLength });
const service = fc.record({
  isAsync: pick(true, true, false),
  eager: some(2),
  deferred: some(1),
  opensScopes: rarely,
  decorator: fc.option(fc.record({ level: fc.nat(2), eager: some(1) }), { freq: 2 }),
  startTime: duration,
  stopTime: duration,
  heedsSignal: rarely,
  failsToStart: rarely,
  failsToStop: rarely,
});
const program = fc.record({
  services: fc.array(service, { minLength: T.length, maxLength: T.length }),
  limits: fc.tuple(pick(105, 105, 105, undefined), pick(undefined, 45), pick(undefined, 155)),
  steps: fc.array(
    fc.record({
      call: pick("getAsync", "getAsync", "getAsync", "start", "start", "dispose"),
      id: fc.nat(T.length - 1),
      pause: pick(1, 1, 21, 81, 301, 901),
    }),
    { minLength: 1, maxLength: 6 },
  ),
});
type Program = typeof program extends fc.Arbitrary<infer P> ? P : never;

/** Who needs whom. Eager needs point back, so they make no cycle. Deferred ones point anywhere. */
function graphOf({ services, limits }: Program) {
  const back = (id: number, picks: number[]) => id ? picks.map((n) => n % id) : [];
  const eager = services.map((s, id) => back(id, s.eager));
  const deferred = services.map((s, id) => s.deferred.map((n) => n % (levelOf(id) * 4 + 4)));
  const decorators = services.map(({ decorator }, id) =>
    decorator && { level: Math.max(decorator.level, levelOf(id)), eager: back(id, decorator.eager) }
  );
  const opens = (id: number) => services[id].opensScopes && levelOf(id) === 1;

  /** The singletons that `level` hands over for a token: its own, and those of its wrapper. */
  const behind = (id: number, level: number): number[] => {
    const wrapper = decorators[id];
    if (!wrapper || wrapper.level > level) return [id];
    return [id, ...wrapper.eager.flatMap((n) => behind(n, wrapper.level))];
  };
  const closure = (ids: number[], next: (id: number) => number[]) => {
    const found = new Set(ids);
    for (const id of found) next(id).forEach((n) => found.add(n));
    return found;
  };
  const needs = (id: number, ids: number[]) => ids.flatMap((n) => behind(n, levelOf(id)));
  const neededByScope = IDS.flatMap((id) => [
    ...levelOf(id) === 2 ? needs(id, [...eager[id], ...deferred[id]]) : [],
    ...decorators[id]?.level === 2 ? behind(id, 2) : [],
  ]).filter((id) => levelOf(id) < 2);
  return {
    eager,
    deferred,
    decorators,
    opens,
    /** All that a request for `id` builds. */
    startedBy: (id: number) => closure(behind(id, levelOf(id)), (n) => needs(n, eager[n])),
    /** All that an instance of `id` can reach. */
    below: IDS.map((id) =>
      closure([id], (n) => [
        ...needs(n, [...eager[n], ...deferred[n]]),
        ...opens(n) ? neededByScope : [],
      ])
    ),
    limitOf: (id: number) => limits.slice(0, levelOf(id) + 1).findLast(Boolean) ?? Infinity,
  };
}
type Graph = ReturnType<typeof graphOf>;

class Failure {
  constructor(readonly id: number) {}
}

type Kind = "starting" | "built" | "failed" | "aborted" | "stopping" | "stopped" | "wrapped";
type Event = { kind: Kind; id: number; time: number };
/** A call, with the events that came while it was pending. */
type Call = Program["steps"][number] & { from: number; to: number; error?: unknown };

/** Runs a program until no timer is left, and tells what happened. */
async function run({ services, limits, steps }: Program, graph: Graph) {
  using clock = fakeClock();
  const logged: unknown[] = [];
  using _ = fakeConsoleError((error) => logged.push(...errorsOf(error)));
  const events: Event[] = [];
  const log = (kind: Kind, id: number) => events.push({ kind, id, time: clock.now });

  let sleepers = 0;
  const sleep = (ms: number) =>
    new Promise<void>((wake) => {
      // Only a limit at the root promises that every wait ends.
      if (ms === Infinity && limits[0]) return;
      if (!ms) return wake();
      sleepers++;
      setTimeout(() => (sleepers--, wake()), Math.min(ms, 2000));
    });

  const lists: Bindings[number][][] = limits.map((ms) => [ms ? stopTimeout(ms) : null]);
  let wrappersDisposed = 0;
  for (const [id, service] of services.entries()) {
    const make = () => {
      log(service.failsToStart ? "failed" : "built", id);
      if (service.failsToStart) throw new Failure(id);
      return {};
    };
    const start = async (signal: unknown) => {
      log("starting", id);
      const abort = new Promise<boolean>((done) => {
        if (!(signal instanceof AbortSignal)) return;
        if (signal.aborted) done(true);
        signal.addEventListener("abort", () => done(true));
      });
      if (!await Promise.race([abort, sleep(service.startTime)])) return make();
      log("aborted", id);
      throw new Failure(id);
    };
    const dispose = async () => {
      log("stopping", id);
      await sleep(service.stopTime);
      log("stopped", id);
      if (service.failsToStop) throw new Failure(id);
    };
    const deps = [
      ...service.heedsSignal ? [disposalSignal()] : [],
      ...graph.eager[id].map((n) => T[n]),
      ...graph.deferred[id].map((n) => provider(T[n])),
      ...graph.opens(id) ? [Open] : [],
    ];
    lists[levelOf(id)].push(
      service.isAsync
        ? asyncSingleton(T[id], deps, (...args) => start(args[0]), { dispose })
        : singleton(T[id], deps, make, { dispose }),
    );
    const decorator = graph.decorators[id];
    if (!decorator) continue;
    lists[decorator.level].push(decorate(T[id], decorator.eager.map((n) => T[n]), () => {
      log("wrapped", id);
      return { [Symbol.dispose]: () => wrappersDisposed++ };
    }));
  }
  const root = resolve(lists[0]);
  const child = root.child([lists[1], alias(Open, scope([], lists[2]) as never)]);
  const resolvers = [root, child, child.get(Open)()];

  const calls: Call[] = [];
  let pending = steps.length + 1;
  const perform = async () => {
    for (const step of [...steps, { call: "dispose", id: 0, pause: 1 } as const]) {
      const call: Call = { ...step, from: events.length, to: Infinity };
      calls.push(call);
      resolvers[levelOf(step.id)][step.call](T[step.id])
        .catch((error) => call.error = error)
        .then(() => {
          call.to = events.length;
          pending--;
        });
      await sleep(step.pause);
    }
  };
  perform();
  for (await turn(); clock.countTimers(); await turn()) {
    if (!pending) assertEquals(clock.countTimers(), sleepers, "A timer is left");
    clock.next();
  }
  assertEquals(pending, 0, "A call hangs");
  assertEquals(wrappersDisposed, 0);

  const disposals = calls.filter(({ call }) => call === "dispose");
  const errors = [...new Set(disposals.flatMap(({ error }) => error ? errorsOf(error) : []))];
  const told = disposals.map(({ error }) => (error as Error | undefined)?.message).join();
  const named = (verb: string) =>
    IDS.filter((id) => told.includes(`T${id} did not ${verb} within`));
  const find = (kind: Kind, id: number) => events.findIndex((e) => e.kind === kind && e.id === id);
  return {
    events,
    calls,
    errors,
    logged,
    find,
    lateStarts: named("start"),
    lateStops: named("stop"),
  };
}
type Outcome = Awaited<ReturnType<typeof run>>;

function errorsOf(error: unknown): unknown[] {
  assert(error instanceof AggregateError, String(error));
  return error.errors;
}

/** All that was built is disposed once, and what was stuck or failed to stop is in the error. */
function checkDisposal({ services }: Program, graph: Graph, outcome: Outcome, met: Set<string>) {
  const { events, calls, errors, logged, find, lateStarts, lateStops } = outcome;
  const failures = errors.filter((error) => error instanceof Failure).map(({ id }) => id);
  for (const [id, { stopTime, failsToStop }] of services.entries()) {
    const own = events.filter((event) => event.id === id);
    const count = (kind: Kind) => own.filter((event) => event.kind === kind).length;
    assert(count("built") <= 1);
    assertEquals(count("stopping"), count("built"), `T${id} is not disposed once`);
    if (count("wrapped")) met.add("wrapper");
    if (count("aborted")) met.add("aborted start");

    const isOver = (end: number) => {
      const last = events.slice(0, end).findLast((e) => e.id === id && e.kind !== "wrapped");
      return last?.kind !== "starting";
    };
    const ends = calls.filter((c) => c.call === "dispose" && levelOf(c.id) <= levelOf(id));
    if (!ends.every(({ to }) => isOver(to))) assert(lateStarts.includes(id), `T${id} is not named`);
    if (lateStarts.includes(id)) {
      assert(graph.limitOf(id) < Infinity && services[id].isAsync);
      met.add(count("built") ? "late start" : "stuck start");
      if (failsToStop && count("stopped") && stopTime < graph.limitOf(id)) {
        const told = [...errors, ...logged].filter((e) => e instanceof Failure && e.id === id);
        assertEquals(told.length, 1, `The failure of the late T${id} is not told once`);
        met.add("late start that fails to stop");
      }
      continue;
    }

    const wasBuilt = find("built", id) >= 0;
    const isStuck = wasBuilt && Math.min(stopTime, 2000) > graph.limitOf(id);
    const hasFailed = wasBuilt && !isStuck && failsToStop;
    assertEquals(lateStops.includes(id), isStuck, `Whether T${id} is named as stuck`);
    assertEquals(failures.filter((each) => each === id).length, Number(hasFailed));
    if (isStuck) met.add(`stuck disposer at level ${levelOf(id)}`);
    if (isStuck && failsToStop && count("stopped")) met.add("late failure to stop");
    if (hasFailed) met.add("failure to stop");
  }
}

/** A dependency's turn comes once its consumer has stopped, or has had all its time. */
function checkOrder(graph: Graph, { events, find, lateStarts }: Outcome, met: Set<string>) {
  const prompt = IDS.filter((id) => find("built", id) >= 0 && !lateStarts.includes(id));
  for (const consumer of prompt) {
    for (const dep of prompt.filter((id) => graph.below[consumer].has(id))) {
      if (graph.below[dep].has(consumer)) continue;
      const [began, ended] = [find("stopping", consumer), find("stopped", consumer)];
      const turn = find("stopping", dep);
      const waited = events[turn].time - events[began].time;
      const isDue = ended >= 0 && ended < turn || waited >= graph.limitOf(consumer);
      assert(isDue, `T${dep} is disposed before T${consumer}`);
      if (graph.opens(consumer)) met.add("consumer of a scope");
    }
  }
}

/** A failed request tells of each factory that failed for it, once. */
function checkRequests({ services }: Program, graph: Graph, outcome: Outcome, met: Set<string>) {
  for (const call of outcome.calls.filter(({ call }) => call !== "dispose")) {
    const { error, from, to } = call;
    assert(error === undefined || error instanceof ResolveError, String(error));
    const causes = error ? [error, ...error.others].map(({ cause }) => cause) : [];
    const told = causes.filter((cause) => cause instanceof Failure).map(({ id }) => id);
    assertEquals(told, [...new Set(told)], "A factory is told of twice");
    if (told.length > 1) met.add("several failed starts");
    if (error?.message.includes("after stopTimeout")) met.add("start given up after a failure");

    // A synchronous factory may have run for another call, which shares the asynchronous ones.
    const isAlone = outcome.calls.every((c) => c === call || c.to <= from || c.from >= to);
    const asked = call.call === "getAsync"
      ? graph.startedBy(call.id)
      : new Set(IDS.filter((id) => levelOf(id) <= levelOf(call.id)));
    const failed = outcome.events.slice(from, to)
      .filter(({ kind, id }) => (kind === "failed" || kind === "aborted") && asked.has(id))
      .map(({ id }) => id);
    for (const id of failed.filter((id) => isAlone || services[id].isAsync)) {
      assert(told.includes(id), `${call.call} ${call.id} does not tell of T${id}: ${error}`);
    }
  }
}

const FEATURES = [
  "wrapper",
  "aborted start",
  "late start",
  "late start that fails to stop",
  "stuck start",
  ...range(3).map((level) => `stuck disposer at level ${level}`),
  "failure to stop",
  "late failure to stop",
  "consumer of a scope",
  "several failed starts",
  "start given up after a failure",
];

describe("a resolver whose starts and disposers are late, stuck or failing", () => {
  // Both test runners fail on an unhandled rejection.
  it("ends its shutdown, names what outlasts it, and disposes all once, consumers first", async () => {
    const seen: string[] = [];
    const property = fc.asyncProperty(program, async (program) => {
      const graph = graphOf(program);
      const outcome = await run(program, graph);
      const met = new Set<string>();
      checkDisposal(program, graph, outcome, met);
      checkOrder(graph, outcome, met);
      checkRequests(program, graph, outcome, met);
      seen.push(...met);
    });
    await fc.assert(property, { seed: seedOr(20261223), numRuns: 600 });
    const isRare = (feature: string) => seen.filter((each) => each === feature).length < 5;
    if (isDefaultSeed) assertEquals(FEATURES.filter(isRare), []);
  });
});

describe("a disposed resolver whose ancestors' starts are stuck", () => {
  it("settles every getAsync and start, and its disposal, with no stopTimeout", async () => {
    let outlasted = 0;
    const property = fc.asyncProperty(
      program,
      fc.integer({ min: 1, max: 2 }),
      async (program, disposed) => {
        const graph = graphOf(program);
        const stuck = new Set<number>();
        const lists = range(3).map((level) =>
          IDS.filter((id) => levelOf(id) === level).map((id) => {
            const { isAsync, startTime, failsToStart } = program.services[id];
            const deps = graph.eager[id].map((n) => T[n]);
            const later = graph.deferred[id].filter((n) => levelOf(n) < level).map((n) =>
              asyncProvider(T[n])
            );
            if (!isAsync) return singleton(T[id], deps, () => ({}));
            return asyncSingleton(T[id], [...later, ...deps], async (...args) => {
              await ticks(startTime % 64 || 0);
              if (later.length) await (args[0] as () => Promise<unknown>)();
              if (failsToStart) throw new Failure(id);
              if (level < disposed && startTime > 30) await new Promise(() => stuck.add(id));
            });
          })
        );
        const resolvers = [resolve(lists[0])];
        resolvers.push(resolvers[0].child(lists[1]));
        resolvers.push(resolvers[1].scope([], lists[2])());

        const calls: Promise<unknown>[] = [];
        for (const { call, id, pause } of program.steps) {
          const level = Math.max(levelOf(id), pause < 100 ? disposed : 0);
          const request = call === "start"
            ? resolvers[level].start()
            : resolvers[level].getAsync(T[id]);
          const settled = request.catch((error) =>
            assert(error instanceof ResolveError, String(error))
          );
          if (level >= disposed) calls.push(settled);
          await ticks(pause % 100);
        }
        calls.push(resolvers[disposed].dispose());
        assert(!await isPending(Promise.all(calls)), "A call hangs");
        await Promise.all(calls);
        if (stuck.size) outlasted++;
      },
    );
    await fc.assert(property, { seed: seedOr(20261223), numRuns: 600 });
    if (isDefaultSeed) assert(outlasted > 200, `Only ${outlasted} programs had a stuck start`);
  });
});
