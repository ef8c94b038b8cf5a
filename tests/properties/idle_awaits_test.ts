// An `await` that waits for nothing must change no outcome of a shutdown.

import {
  asyncProvider,
  asyncSingleton,
  type Bindings,
  disposalSignal,
  ResolveError,
  singleton,
} from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { gate, ticks, turn } from "../support/async.ts";
import { range, resolve, tokens } from "../support/graph.ts";
import { isDefaultSeed, seedOr } from "../support/seed.ts";

/** A root, a child and a scope of that declare three singletons each. */
const T = tokens(9);
const IDS = range(T.length);
const levelOf = (id: number) => Math.floor(id / 3);

const pick = fc.constantFrom;
const forEachId = <T>(item: fc.Arbitrary<T>) =>
  fc.array(item, { minLength: T.length, maxLength: T.length });
const earlier = (maxLength: number) => fc.array(fc.nat(99), { maxLength });

const program = fc.record({
  services: forEachId(fc.record({
    /** What its start waits for. `late` comes once the disposal can go no further. */
    waits: pick("sync", "sync", "nothing", "nothing", "signal", "late"),
    fails: pick(false, false, false, true),
    eager: earlier(2),
    /** The async providers that its start awaits. */
    asks: fc.oneof({ weight: 5, arbitrary: earlier(0) }, earlier(1)),
  })),
  requests: fc.array(
    fc.record({
      call: pick("start", "getAsync", "provider", "provider"),
      id: fc.nat(T.length - 1),
    }),
    { minLength: 1, maxLength: 4 },
  ),
  /** Whether what can start by itself has done so when `dispose` is called. */
  hasHeadStart: fc.boolean(),
  disposed: fc.nat(2),
});
type Program = typeof program extends fc.Arbitrary<infer P> ? P : never;

const count = fc.oneof(fc.nat(4), fc.nat(200));
const padding = forEachId(fc.record({ before: count, after: count, stop: count }));
type Padding = { before: number; after: number; stop: number }[];

const back = (id: number, picks: number[]) => id ? picks.map((n) => n % id) : [];

/** More turns than any of these programs needs, of the kind that Sheaf waits for. */
async function quiet() {
  for (const _ of range(12)) {
    const { port1, port2 } = new MessageChannel();
    await new Promise((done) => {
      port1.addEventListener("message", done);
      port1.start();
      port2.postMessage(0);
    });
    port1.close();
    await turn();
  }
}

async function run({ services, requests, hasHeadStart, disposed }: Program, padding: Padding) {
  const late = gate();
  const events: string[] = [];
  const lists: Bindings[number][][] = [[], [], []];
  for (const [id, { waits, fails, eager, asks }] of services.entries()) {
    const { before, after, stop } = padding[id];
    const deps = back(id, eager).map((n) => T[n]);
    const make = () => ({ at: events.push(`built ${id}`) });
    const dispose = async () => {
      events.push(`stopping ${id}`);
      await ticks(stop);
      events.push(`stopped ${id}`);
    };
    const start = async (signal: AbortSignal, ...rest: unknown[]) => {
      await ticks(before);
      for (const ask of rest.slice(deps.length)) await (ask as () => Promise<unknown>)();
      if (waits === "late") await late.promise;
      if (waits === "signal" && !signal.aborted) {
        await Promise.race([
          late.promise,
          new Promise((done) => signal.addEventListener("abort", done)),
        ]);
      }
      await ticks(after);
      if (fails) throw new Error("Refused");
      return make();
    };
    const asked = back(id, asks).map((n) => asyncProvider(T[n]));
    lists[levelOf(id)].push(
      waits === "sync"
        ? singleton(T[id], deps, make, { dispose })
        : asyncSingleton(T[id], [disposalSignal(), ...deps, ...asked], start as never, { dispose }),
    );
  }
  const resolvers = [resolve(lists[0])];
  resolvers.push(resolvers[0].child(lists[1]));
  resolvers.push(resolvers[1].scope([], lists[2])());

  const fates = requests.map(() => "pending");
  const calls = requests.map(({ call, id }, i) => {
    const resolver = resolvers[Math.max(levelOf(id), disposed)];
    const request = call === "provider"
      ? resolver.get(asyncProvider(T[id]))()
      : resolver[call](T[id]);
    return request.then(() => fates[i] = "resolved", (error) => {
      assert(error instanceof ResolveError, String(error));
      fates[i] = "rejected";
    });
  });
  if (hasHeadStart) await quiet();
  const atDisposal = [...fates];
  const builtBefore = events.length;
  const disposal = resolvers[disposed].dispose().then(() => events.push("disposed"));
  await quiet();
  const beforeLate = { fates: [...fates], events: events.toSorted() };
  late.resolve();
  await Promise.all([disposal, ...calls, quiet()]);
  await resolvers[0].dispose();
  return {
    events,
    builtBefore,
    outcome: { atDisposal, beforeLate, fates, all: events.toSorted() },
  };
}

/** What the page of guarantees promises of any one run. */
function checkPromises(
  { services, requests, hasHeadStart, disposed }: Program,
  { events, builtBefore, outcome }: Awaited<ReturnType<typeof run>>,
  met: string[],
) {
  const at = (event: string) => events.indexOf(event);
  assertEquals(new Set(events).size, events.length, "Something is built or disposed twice");
  for (const id of IDS.filter((id) => at(`built ${id}`) >= 0)) {
    assert(at(`stopped ${id}`) >= 0, `T${id} is not disposed`);
    if (levelOf(id) >= disposed) assert(at(`stopped ${id}`) < at("disposed"));
    for (const dep of back(id, services[id].eager)) {
      assert(at(`stopped ${id}`) < at(`stopping ${dep}`), `T${dep} is disposed before T${id}`);
    }
    const siblings = IDS.filter((other) => levelOf(other) === levelOf(id));
    for (const stopping of siblings.map((other) => at(`stopping ${other}`))) {
      assert(stopping < 0 || at(`built ${id}`) < stopping, `T${id} is built among the disposers`);
    }
    if (at(`built ${id}`) >= builtBefore) met.push("built after the call of dispose");
  }
  const isPlain = services.every(({ asks }) => asks.length === 0);
  for (const [i, { call, id }] of requests.entries()) {
    const expect = (fate: string) => {
      assertEquals(outcome.fates[i], fate, `Request ${i}`);
      met.push(`${call} ${fate}`);
    };
    const isInFlight = hasHeadStart && outcome.atDisposal[i] === "pending";
    if (call === "getAsync" && isInFlight) expect("rejected");
    if (call === "start" && isPlain && services.every(({ fails }) => !fails)) expect("resolved");
    const isPrompt = isPlain && services.every(({ waits }) => waits !== "late");
    if (call === "provider" && isInFlight && isPrompt && services[id].waits === "sync") {
      expect("rejected");
    }
  }
}

/** A start that awaits a provider holds the disposal up, which lets other calls of providers build. */
const isUnpromised = ({ services, requests }: Program) =>
  requests.some(({ call }) => call === "provider") && services.some(({ asks }) => asks.length > 0);

describe("a shutdown whose starts and disposers have up to 200 idle awaits", () => {
  it("keeps the guarantees, and has the same outcome as with none", async () => {
    const met: string[] = [];
    const none = IDS.map(() => ({ before: 0, after: 0, stop: 0 }));
    const property = fc.asyncProperty(program, padding, padding, async (program, ...paddings) => {
      const runs = await Promise.all([none, ...paddings].map((each) => run(program, each)));
      for (const each of runs) {
        checkPromises(program, each, met);
        if (!isUnpromised(program)) assertEquals(each.outcome, runs[0].outcome);
      }
    });
    await fc.assert(property, { seed: seedOr(20261224), numRuns: 500 });
    const isRare = (feature: string) => met.filter((each) => each === feature).length < 5;
    const pinned = ["getAsync rejected", "start resolved", "provider rejected"];
    if (isDefaultSeed) {
      assertEquals(["built after the call of dispose", ...pinned].filter(isRare), []);
    }
  });
});
