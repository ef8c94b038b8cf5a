// A library may bring its own copy of the package, and a polyfill may load after it.

import * as sheaf from "@sheaf/sheaf";
import { describeGraph } from "@sheaf/sheaf/graph";
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { bundle } from "../support/bundle.ts";
import { A, All, B, resolve, same } from "../support/graph.ts";
import { type Act, act, type Log, timed } from "../support/store.ts";

const { code } = await bundle(Object.keys(sheaf).join(), "cjs");

function loadCopy(symbol: object = Symbol) {
  const module = { exports: {} as typeof sheaf };
  new Function("module", "Symbol", code)(module, symbol);
  return module.exports;
}

describe("a second copy of the package", () => {
  const other = loadCopy();

  it("shares tokens, qualified ones too, and modules", () => {
    const Theirs = other.token("Theirs").of<unknown>();
    for (const each of [A, Theirs] as sheaf.Token<unknown>[]) {
      assertStrictEquals(other.qualified(each, "x"), sheaf.qualified(each, "x"));
    }
    const theirs = other.defineModule("theirs", () => [
      other.singleton([Theirs, other.intoSet(All)], [other.qualified(A, "x")], same),
    ]);
    const app = resolve(theirs(), theirs(), sheaf.value(sheaf.qualified(A, "x"), 1));
    assertEquals([app.get(Theirs), [...app.get(All)]], [1, [1]]);
  });

  it("is named where its resolver, or a binding of another version, cannot be used", () => {
    const theirs = other.createResolver([other.value(A, 1)]);
    const ofAnotherVersion = { kind: "binding" } as const;
    for (
      const use of [
        () => sheaf.importFrom(theirs, [A]),
        () => describeGraph(theirs),
        () => resolve(ofAnotherVersion),
      ]
    ) assertThrows(use, TypeError, "second copy of Sheaf");
  });

  it("runs its policies, takes and events in this copy's store", async () => {
    const theirs: sheaf.Effect<Log, Act> = other.latest("a", async function* (_, context) {
      const stream = context.actions("b");
      yield act(
        "heard",
        await other.take(context, other.events<number>(context, (emit) => emit(1))),
      );
      await other.take(context, stream).catch((cause) => Promise.reject(new Error("", { cause })));
      yield act("took");
    });
    await using store = timed(theirs);
    for (const type of "aab") {
      store.dispatch(act(type));
      await store.advance(0);
    }
    assertEquals(store.output, [act("heard", 1), act("heard", 1), act("took")]);
  });
});

describe("a polyfill of the disposal symbols that loads after the package", () => {
  it("has its disposers called, and finds those of a resolver and a store", async () => {
    const { iterator, asyncIterator, toStringTag } = Symbol;
    const old = Object.assign(() => Symbol(), { iterator, asyncIterator, toStringTag });
    const { createResolver, createStore, singleton } = loadCopy(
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
