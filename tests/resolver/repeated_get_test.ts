import { ResolveError, type Resolver, singleton, transient, value } from "@sheaf/sheaf";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import process from "node:process";
import { collectGarbage, gate } from "../support/async.ts";
import { A, All, B, C, fresh, list, range, resolve, tokens } from "../support/graph.ts";

/** Tokens whose serial numbers are 4,096 apart, as some are in any large application. */
const farApart = (count: number) => tokens(count * 4096).filter((_, i) => i % 4096 === 0);

describe("a token that has been got before", () => {
  const bindings = () => [value(A, 1), singleton(B, [], fresh), transient(C, [A], list)];
  const getAll = (resolver: Resolver) => [A, B, C, All].map((each) => resolver.get(each));

  it("is refused from the call of dispose, in a root, a child and a scope", async () => {
    for (const isSlow of [false, true]) {
      const [Slow] = tokens(1);
      const slow = gate();
      const app = resolve(bindings(), singleton(Slow, [], fresh, { dispose: () => slow.promise }));
      if (isSlow) app.get(Slow);
      const resolvers = [app, app.child([]), app.scope([], [])()];
      for (const _ of range(2)) resolvers.forEach(getAll);
      const disposal = app.dispose();
      for (const resolver of resolvers) {
        for (const each of [A, B, C, All]) {
          assertThrows(() => resolver.get(each), ResolveError, "disposed");
        }
      }
      slow.resolve();
      await disposal;
    }
  });

  it("is refused if its own factory has disposed the resolver", async () => {
    const app: Resolver = resolve(singleton(A, [], () => [app.dispose()]));
    app.get(A);
    assertThrows(() => app.get(A), ResolveError, "disposed");
    await app.dispose();
  });

  it("is each scope's own, and outlasts a sibling", async () => {
    const open = resolve().scope([A], [singleton(B, [A], list)]);
    const [one, two] = [open(1), open(2)];
    assertEquals([one, two, one, two].map((each) => each.get(B)), [[1], [2], [1], [2]]);
    await one.dispose();
    assertThrows(() => one.get(B), ResolveError, "disposed");
    assertEquals(two.get(B), [2]);
  });

  it("gives its own value among many, whatever that is", () => {
    const all = tokens(20_000);
    const valueOf = (i: number) => i < 4 ? [undefined, null, 0, false][i] : i;
    const app = resolve(all.map((each, i) => value(each, valueOf(i))));
    for (const _ of range(3)) assert(all.every((each, i) => app.get(each) === valueOf(i)));
  });

  it("is told from one with the same serial number, as a second copy can make", () => {
    const Twin = { ...A };
    const app = resolve(value(A, "first"), value(Twin, "twin"));
    for (const _ of range(100)) assertEquals([app.get(A), app.get(Twin)], ["first", "twin"]);
  });

  it("keeps its lifetime among tokens whose serial numbers collide", async () => {
    const spread = farApart(12);
    const app = resolve(
      spread.map((each, i) => (i % 2 ? transient : singleton)(each, [], () => [i])),
    );
    const resolvers = [app, app.child([]), app.scope([], [])()];
    const first = spread.map((each) => app.get(each));
    for (const resolver of resolvers) {
      for (const _ of range(10)) {
        const values = spread.map((each) => resolver.get(each));
        assertEquals(values, range(12).map((i) => [i]));
        assert(values.every((each, i) => (each === first[i]) === (i % 2 === 0)));
      }
    }
    await app.dispose();
    for (const resolver of resolvers) {
      for (const each of spread) assertThrows(() => resolver.get(each), ResolveError, "disposed");
    }
  });

  it("does not make a wrong argument pass", () => {
    const app = resolve(bindings());
    getAll(app);
    for (const wrong of [undefined, null, 0, "A", {}, Symbol()]) {
      assertThrows(() => app.get(wrong as never), TypeError, "must be a token or a dependency");
    }
  });
});

describe("the memory that repeated gets take", () => {
  /** The bytes that each of 200 resolvers holds, once it has been asked 20 times for each token. */
  async function weigh(create: () => Resolver, asked: ReturnType<typeof tokens>) {
    await collectGarbage();
    const before = process.memoryUsage().heapUsed;
    const resolvers = range(200).map(create);
    for (const resolver of resolvers) {
      for (const _ of range(20)) for (const each of asked) resolver.get(each);
    }
    await collectGarbage();
    return (process.memoryUsage().heapUsed - before) / resolvers.length;
  }

  const all = tokens(4097);
  const ends = [all[0], all[4096]];
  const bind = (some: typeof all) => some.map((each) => value(each, 1));
  const large = () => resolve(bind(all));

  it("does not grow with the application, in a child", async () => {
    const app = large();
    assert(await weigh(() => app.child([]), ends) < 20_000);
  });

  it("does not grow with the application, in a scope", async () => {
    const app = large();
    assert(await weigh(() => app.scope([], [])(), ends) < 20_000);
  });

  it("does not grow with the tokens of other resolvers, in a small root", async () => {
    assert(await weigh(() => resolve(bind(ends)), ends) < 20_000);
  });

  it("is in proportion to the tokens that a child is asked for", async () => {
    const app = large();
    const asked = all.filter((_, i) => i % 64 === 0);
    assert(await weigh(() => app.child([]), asked) < 1000 * asked.length);
  });
});
