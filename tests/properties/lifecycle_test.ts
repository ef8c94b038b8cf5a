import { asyncSingleton, provider, ResolveError, singleton } from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { isPending, ticks } from "../support/async.ts";
import { fail, range, resolve, tokens } from "../support/graph.ts";
import { isDefaultSeed, seedOr } from "../support/seed.ts";

/** A root, a child and a grandchild declare four singletons each. */
const LEVELS = 3;
const T = tokens(LEVELS * 4);
const levelOf = (id: number) => id >> 2;

const rarely = fc.nat(5).map((n) => n === 5);
const service = fc.record({
  isAsync: fc.boolean(),
  eager: fc.array(fc.nat(99), { maxLength: 2 }),
  deferred: fc.array(fc.nat(99), { maxLength: 1 }),
  startTicks: fc.nat(30),
  stopTicks: fc.nat(30),
  failsFirst: rarely,
  failsToStop: rarely,
});
const step = fc.record({
  call: fc.constantFrom("get", "getAsync", "getAsync", "start", "start", "dispose"),
  id: fc.nat(T.length - 1),
  pause: fc.nat(80),
});
const services = fc.array(service, { minLength: T.length, maxLength: T.length });

describe("a resolver whose factories and disposers lag and fail", () => {
  it("disposes all that it built exactly once, consumers first, and never hangs", async () => {
    let total = 0;
    const steps = fc.array(step, { maxLength: 12, size: "max" });
    const property = fc.asyncProperty(services, steps, async (services, steps) => {
      // Eager needs point back, so they make no cycle. Deferred ones point anywhere in sight.
      const eager = services.map((s, id) => id ? s.eager.map((n) => n % id) : []);
      const deferred = services.map((s, id) => s.deferred.map((n) => n % (levelOf(id) * 4 + 4)));
      const below = range(T.length).map((id) => {
        const found = new Set([id]);
        for (const each of found) [...eager[each], ...deferred[each]].forEach((n) => found.add(n));
        return found;
      });

      const log: string[] = [];
      const bindings = services.map(({ isAsync, startTicks, stopTicks, ...faults }, id) => {
        let tries = 0;
        const make = () => {
          if (faults.failsFirst && !tries++) fail();
          if (!isAsync) log.push(`built ${id}`);
          return {};
        };
        const start = () => {
          // An async singleton is built when its promise resolves, which is after `make` returns.
          const instance = ticks(startTicks).then(make);
          instance.then(() => log.push(`built ${id}`), () => {});
          return instance;
        };
        const dispose = async () => {
          log.push(`stopping ${id}`);
          await ticks(stopTicks);
          log.push(`stopped ${id}`);
          if (faults.failsToStop) fail(id);
        };
        const deps = [...eager[id].map((n) => T[n]), ...deferred[id].map((n) => provider(T[n]))];
        return isAsync
          ? asyncSingleton(T[id], deps, start, { dispose })
          : singleton(T[id], deps, make, { dispose });
      });
      const resolvers = [resolve(bindings.slice(0, 4))];
      for (const at of [4, 8]) resolvers.push(resolvers.at(-1)!.child(bindings.slice(at, at + 4)));

      const calls: Promise<unknown>[] = [];
      const failures = new Set<unknown>();
      const last = { call: "dispose", id: 0, pause: 0 } as const;
      for (const { call, id, pause } of [...steps, last]) {
        const resolver = resolvers[levelOf(id)];
        calls.push(
          (async () => await resolver[call](T[id]))().catch((error) => {
            if (call === "dispose") error.errors.forEach((each: unknown) => failures.add(each));
            else assert(error instanceof ResolveError, String(error));
          }),
        );
        await ticks(pause);
      }
      assert(!await isPending(Promise.all(calls)), "A call hangs");
      await Promise.all(calls);

      const count = (line: string) => log.filter((each) => each === line).length;
      const built = range(T.length).filter((id) => count(`built ${id}`));
      for (const id of range(T.length)) {
        const once = Number(built.includes(id));
        const counts = ["built", "stopping", "stopped"].map((event) => count(`${event} ${id}`));
        assertEquals(counts, [once, once, once]);
      }
      for (const consumer of built) {
        for (const dep of built.filter((id) => below[consumer].has(id) && id !== consumer)) {
          const [first, then] = !below[dep].has(consumer) ||
              log.indexOf(`built ${consumer}`) > log.indexOf(`built ${dep}`)
            ? [consumer, dep]
            : [dep, consumer];
          assert(log.indexOf(`stopped ${first}`) < log.indexOf(`stopping ${then}`), log.join());
        }
      }
      assertEquals(failures, new Set(built.filter((id) => services[id].failsToStop)));
      total += built.length;
    });
    await fc.assert(property, { seed: seedOr(20261221), numRuns: 500 });
    if (isDefaultSeed) assert(total > 1000, `Only ${total} singletons were built`);
  });
});
