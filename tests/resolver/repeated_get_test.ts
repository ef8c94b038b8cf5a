import { ResolveError, type Resolver, singleton, transient, value } from "@sheaf/sheaf";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate } from "../support/async.ts";
import { A, All, B, C, fresh, list, range, resolve, tokens } from "../support/graph.ts";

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

  it("does not make a wrong argument pass", () => {
    const app = resolve(bindings());
    getAll(app);
    for (const wrong of [undefined, null, 0, "A", {}, Symbol()]) {
      assertThrows(() => app.get(wrong as never), TypeError, "must be a token or a dependency");
    }
  });
});
