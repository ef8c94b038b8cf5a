import type * as sheaf from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { bundle, HALVES } from "../support/bundle.ts";
import { SOURCES } from "../support/sources.ts";

const foldersOf = (files: string[]) => [...new Set(files.map((file) => file.split("/")[1]))].sort();

describe("the source", () => {
  it("uses web standards only, with no eval and no using", () => {
    const banned = /\b(Deno|Bun|process)\.|\b(eval|Function|import)\(|\busing \w+ =/;
    assertEquals([...SOURCES].filter(([, code]) => banned.test(code)).map(([path]) => path), []);
  });

  it("gives a bundle only the half that is in use", async () => {
    assertEquals(foldersOf((await bundle(HALVES.resolver)).files), [
      "plan",
      "resolver",
      "shared",
      "wiring",
    ]);
    assertEquals(foldersOf((await bundle(HALVES.store)).files), ["shared", "store"]);
  });

  it("loads and disposes where Symbol.asyncDispose is missing", async () => {
    const { iterator, asyncIterator, toStringTag } = Symbol;
    const old = Object.assign(() => Symbol(), { iterator, asyncIterator, toStringTag });
    const module = { exports: {} as typeof sheaf };
    const { code } = await bundle(`${HALVES.resolver}, createStore`, "cjs");
    new Function("module", "Symbol", code)(module, Object.assign(old, { for: Symbol.for }));

    const { createResolver, createStore, singleton, token } = module.exports;
    const Counter = token("Counter").of<sheaf.Store<number, sheaf.Action>>();
    const app = createResolver([
      singleton(Counter, [], () => createStore({ state: 0, reducer: (count) => count + 1 })),
    ]);
    const counter = app.get(Counter);
    for (const each of [app, counter]) assert(Symbol.for("Symbol.asyncDispose") in each);
    await app.dispose();
    // Iteration ends only once the store is disposed.
    assertEquals(await Array.fromAsync(counter), [0]);
  });
});
