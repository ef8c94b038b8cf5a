import type * as sheaf from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { bundle, HALVES } from "../support/bundle.ts";
import { read, ROOT } from "../support/process.ts";

/** The folders that each folder of `src/` may import from. */
const BELOW: Record<string, string[]> = {
  shared: [],
  wiring: ["shared"],
  plan: ["wiring"],
  resolver: ["plan", "wiring", "shared"],
  graph: ["resolver", "plan", "wiring"],
  store: ["shared"],
  testing: ["store"],
};

const sources = readdirSync(join(ROOT, "src")).flatMap((folder) =>
  readdirSync(join(ROOT, "src", folder)).map((name) => {
    const text = read(join("src", folder, name));
    return { folder, name, code: text.replace(/\/\*[^]*?\*\/|\/\/.*/g, "") };
  })
);

const foldersOf = (files: string[]) => [...new Set(files.map((file) => file.split("/")[1]))].sort();

describe("the source", () => {
  it("imports one way, and nothing from outside", () => {
    for (const { folder, name, code } of sources) {
      const allowed = ["./", ...BELOW[folder].map((other) => `../${other}/`)];
      for (const [, path] of code.matchAll(/\bfrom "(.*)";/g)) {
        assert(allowed.some((start) => path.startsWith(start)), `${folder}/${name}: ${path}`);
      }
    }
  });

  it("uses web standards only, with no eval and no using", () => {
    const banned = /\b(Deno|Bun|process)\.|\b(eval|Function|import)\(|\busing \w+ =/;
    assertEquals(sources.filter(({ code }) => banned.test(code)).map(({ name }) => name), []);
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
