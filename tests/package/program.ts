// What a user of the installed package might write. `install.ts` copies it outside the checkout.

import {
  createResolver,
  createStore,
  type Effect,
  intoSet,
  latest,
  singleton,
  type Store,
  token,
  value,
} from "@sheaf/sheaf";
import * as whole from "@sheaf/sheaf";
import { describeGraph } from "@sheaf/sheaf/graph";
import * as resolverHalf from "@sheaf/sheaf/resolver";
import * as storeHalf from "@sheaf/sheaf/store";
import { testStore } from "@sheaf/sheaf/testing";

type Action = { type: "asked" } | { type: "answered"; text: string };

const Text = token("Text").of<string>();
const Effects = token("Effects").setOf<Effect<string, Action>>();
const AppStore = token("AppStore").of<Store<string, Action>>();

const reducer = (state: string, action: Action) => action.type === "answered" ? action.text : state;
const bindings = () => [
  singleton(AppStore, [Effects], (effects) => createStore({ state: "", reducer, effects })),
  singleton(intoSet(Effects), [Text], (text) =>
    latest("asked", async function* (_, { delay }) {
      await delay(1);
      yield { type: "answered", text };
    })),
];

// @ts-expect-error: "Text" is unbound. This fails to compile if the types do not resolve.
export const unsound = () => createResolver(bindings());

const app = createResolver([bindings(), value(Text, "wheat")]);
const store = app.get(AppStore);
store.dispatch({ type: "asked" });
await store.idle();

const virtual = testStore({ state: "", reducer, effects: app.get(Effects) });
virtual.dispatch({ type: "asked" });
await virtual.advance(1);

console.log(`${store.getState()} ${virtual.getState()} ${describeGraph(app).nodes.length}`);
await virtual.dispose();
await app.dispose();
// Iteration ends only if the resolver has disposed the store.
for await (const _ of store);

// A class is the same from every entry point, and the build has renamed nothing.
for (const [name, each] of Object.entries({ ...resolverHalf, ...storeHalf })) {
  if (each !== Reflect.get(whole, name) || each.name !== name) throw new Error(`${name} differs`);
}
const failing = testStore({ state: 0, effects: [latest("go", () => Promise.reject("Boom"))] });
failing.dispatch({ type: "go" });
const error = await failing.dispose().catch((error: unknown) => error);
if (!(error instanceof storeHalf.EffectError)) throw new Error("A test store has another class");
