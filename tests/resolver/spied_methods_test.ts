import { ResolveError, type Resolver, singleton, transient, value } from "@sheaf/sheaf";
import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { A, All, B, C, D, fresh, range, resolve } from "../support/graph.ts";

const METHODS = ["get", "getAsync", "has", "start", "child", "scope", "dispose"] as const;

const bindings = () => [value(A, 1), singleton(B, [], fresh), transient(C, [], fresh)];
const behindProxy = (resolver: Resolver) => new Proxy(resolver, {});

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** Replaces each method of `holder` with a spy that keeps its `this`, as test runners' spies do. */
function spyOn(holder: object) {
  const methods = holder as Methods;
  const originals = Object.fromEntries(METHODS.map((name) => [name, methods[name]]));
  const calls: string[] = [];
  for (const name of METHODS) {
    methods[name] = function (...args) {
      calls.push(name);
      return originals[name].apply(this, args);
    };
  }
  return { calls, [Symbol.dispose]: () => void Object.assign(holder, originals) };
}

describe("a resolver behind a Proxy", () => {
  it("lets get be replaced by a function that calls the bound original", () => {
    const app = behindProxy(resolve(bindings()));
    const get = app.get.bind(app);
    let calls = 0;
    app.get = (dep) => (calls++, get(dep));
    assertEquals([app.get(A), app.get(A)], [1, 1]);
    assertEquals(calls, 2);
  });

  const kinds = {
    root: () => resolve(bindings()),
    child: () => resolve(bindings()).child([]),
    scope: () => resolve().scope([], bindings())(),
  };
  const holders = {
    Proxy: (resolver: Resolver) => behindProxy(resolver),
    resolver: (resolver: Resolver) => resolver,
    prototype: (resolver: Resolver) => Object.getPrototypeOf(resolver),
  };

  for (const [kind, create] of Object.entries(kinds)) {
    for (const [holder, holderOf] of Object.entries(holders)) {
      it(`shows a spy on the ${holder} each call once, in a ${kind}`, async () => {
        const resolver: Resolver = create();
        const app = behindProxy(behindProxy(resolver));
        using spy = spyOn(holderOf(resolver));
        for (const _ of range(2)) [A, B, C, All].forEach((each) => app.get(each));
        assertEquals(spy.calls.splice(0), range(8).map(() => "get"));

        await app.getAsync(B);
        app.has(B);
        await app.start();
        app.child([]);
        app.scope([], []);
        await app[Symbol.asyncDispose]();
        assertEquals(spy.calls, METHODS.slice(1));
      });
    }

    it(`gives and refuses what the ${kind} itself does`, async () => {
      const resolver: Resolver = create();
      const app = behindProxy(resolver);
      for (const _ of range(3)) {
        assertStrictEquals(app.get(B), resolver.get(B));
        assert(app.get(C) !== app.get(C));
        assertThrows(() => app.get(D), ResolveError, "is not bound");
      }
      const disposal = resolver.dispose();
      for (const each of [A, B, C]) assertThrows(() => app.get(each), ResolveError, "disposed");
      await disposal;
    });
  }
});
