// Run by `deno task test:released`: a library's declarations may name the types of its own copy.
// The compiler has never taken one copy's `Effect` or `Store` for the other's, so that is left out.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { compileLines, COMPILER } from "../support/compile.ts";
import { SECOND_COPY } from "../support/copy.ts";

const programFor = (app: string, lib: string) => `
  import * as app from ${JSON.stringify(app)};
  import * as lib from ${JSON.stringify(lib)};

  type Act = { type: "asked" } | { type: "answered"; text: string };
  const Text = app.token("Text").of<string>();
  const Root = lib.token("Root").of<lib.Mountable>();
  const Slice = lib.token("Slice").of<lib.Store<string, Act>>();
  const Effects = lib.token("Effects").setOf<lib.Effect<string, Act>>();
  const reducer = (text: string, action: Act) => action.type === "answered" ? action.text : text;

  const feature: lib.Module<[], "Slice", "Root" | "Text"> = lib.defineModule("feature", () => [
    lib.singleton(lib.intoSet(Effects), [lib.lazy(Text)], (text) =>
      lib.latest("asked", async function* () {
        yield { type: "answered", text: text() };
      })),
    lib.singleton(Slice, [Root, Effects], (root, effects) =>
      lib.mount(root, "slice", { state: "", reducer, effects })),
  ]);
  const shell = app.singleton(Root, [], () => app.createStore({ state: {}, reducer: (all) => all }));

  // @ts-expect-error: "Text" is unbound.
  app.createResolver([feature(), shell]);
  const both = app.createResolver([feature(), shell, lib.value(Text, "wheat")]);
  export const length: number = app.select(both.get(Slice), (text) => text.length).getState();`;

describe(`the types of wiring, mount and select, from today's copy and the release's, on ${COMPILER}`, () => {
  const today = "@sheaf/sheaf";
  // The program is written to a temporary folder, and tsc refuses an absolute path to a `.ts` file.
  const released = relative(join(tmpdir(), "folder"), join(SECOND_COPY, "mod.ts"));
  const cases = { library: programFor(today, released), application: programFor(released, today) };
  for (const [name, program] of Object.entries(cases)) {
    it(`fit where the ${name} has the release`, async () => {
      assertEquals(await compileLines([program]), { code: 0, output: "" });
    });
  }
});
