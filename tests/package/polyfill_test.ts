import type * as sheaf from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { loadCopy } from "../support/copy.ts";
import { A, B } from "../support/graph.ts";
import { ROOT } from "../support/process.ts";
import type { Act } from "../support/store.ts";

describe("a polyfill of the disposal symbols that loads after the package", () => {
  it("has its disposers called, and finds those of a resolver and a store", async () => {
    const { iterator, asyncIterator, toStringTag } = Symbol;
    const old = Object.assign(() => Symbol(), { iterator, asyncIterator, toStringTag });
    const { createResolver, createStore, singleton } = await loadCopy(
      ROOT,
      Object.assign(old, { for: Symbol.for }),
    );
    const [dispose, asyncDispose] = [Symbol("dispose"), Symbol("asyncDispose")];
    Object.assign(old, { dispose, asyncDispose });

    const log: string[] = [];
    const app = createResolver([
      singleton(A, [], () => ({ [dispose]: () => log.push("disposed") })),
      singleton(B, [A], () => createStore({ state: 0, reducer: (n) => n })),
    ]);
    const store = app.get(B) as sheaf.Store<number, Act>;
    await Reflect.get(app, asyncDispose).call(app);
    assertEquals([log, await Array.fromAsync(store)], [["disposed"], [0]]);
  });
});
