import {
  asyncSingleton,
  atStart,
  decorate,
  defineModule,
  override,
  ResolveError,
  scope,
  singleton,
  value,
  without,
} from "@sheaf/sheaf";
import { describeGraph } from "@sheaf/sheaf/graph";
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gate } from "../support/async.ts";
import { loadCopy } from "../support/copy.ts";
import { A, B, fail, resolve } from "../support/graph.ts";

function logging() {
  const log: string[] = [];
  return { log, note: (name: string) => () => log.push(name) };
}

describe("what is bound atStart", () => {
  it("is built by start alone, once, in its order and after the async singletons", async () => {
    const { log, note } = logging();
    const app = resolve(
      singleton(atStart(), [], note("second")),
      singleton([A, atStart()], [B], note("third")),
      singleton(atStart({ order: -1 }), [], note("first")),
      asyncSingleton(B, [], () => Promise.resolve().then(note("async"))),
    );
    assertEquals(log, []);
    await Promise.all([app.start(), app.start()]);
    assertEquals([log, app.get(A)], [["async", "first", "second", "third"], 4]);
  });

  it("is taken over by a replacement or a wrapper, and removed by without", async () => {
    const { log, note } = logging();
    const feature = [singleton([A, atStart()], [], note("real"))];
    await resolve(feature, singleton(override(A), [], note("fake"))).start();
    await resolve(without(feature, A)).start();
    await resolve(feature, decorate(A, [], note("wrapper"))).start();
    assertEquals(log, ["fake", "real", "wrapper"]);
  });

  it("is inherited by a child and a scope, whose own wait for their own start", async () => {
    const { log, note } = logging();
    const ofScope = scope([], [singleton(atStart(), [], note("scope"))]);
    const app = resolve(singleton(atStart(), [], note("parent")), singleton(A, [ofScope], fail));
    await app.child([singleton(atStart(), [], note("child"))]).start();
    await app.start();
    assertEquals(log, ["parent", "child"]);
    await app.get(ofScope)().start();
    assertEquals(log, ["parent", "child", "scope"]);
  });

  it("rejects start with the name of a binding that fails", async () => {
    const audit = defineModule("audit", () => [singleton(atStart(), [], () => fail())]);
    await assertRejects(() => resolve(audit()).start(), ResolveError, "Boom\n  atStart (audit)");
    const app = resolve(singleton([A, atStart()], [], () => fail()));
    await assertRejects(() => app.start(), ResolveError, '"A" failed: Boom');
  });

  it("is not built by a start that has failed, or that disposal has overtaken", async () => {
    const { log, note } = logging();
    const feature = singleton(atStart(), [], note("built"));
    await assertRejects(() => resolve(feature, asyncSingleton(A, [], () => fail())).start());
    const slow = gate();
    const app = resolve(feature, asyncSingleton(A, [], () => slow.promise));
    const calls = [app.start(), app.dispose()];
    slow.resolve();
    await Promise.all(calls);
    assertEquals(log, []);
  });

  it("counts from a second copy of the package too, and is drawn as one set", async () => {
    const { log, note } = logging();
    const other = await loadCopy();
    const app = resolve(
      [other.atStart, atStart, other.atStart].map((target, i) =>
        singleton(target(), [], note(`${i}`))
      ),
    );
    await app.start();
    const { nodes, edges } = describeGraph(app);
    assertEquals([log, nodes.slice(3), edges.length], [["0", "1", "2"], [{
      id: 3,
      name: "atStart",
      lifetime: "set",
    }], 3]);
  });

  it("names a wrong argument", () => {
    for (const options of [1, null, "first", [], A]) {
      assertThrows(() => atStart(options as never), TypeError, "Cannot call atStart: the options");
    }
    assertThrows(() => atStart({ order: NaN }), TypeError, "order must be a number");
    assertThrows(() => value(atStart as never, 1 as never), TypeError, "(call it)");
  });
});
