// Run by `deno task test:released`, in place of the release's own pins of its exports.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compileLines } from "../support/compile.ts";
import { SECOND_COPY } from "../support/copy.ts";

/** The names in a file's `export { … }` lists, each with its `type` if it is no value. */
function exportsOf(path: string) {
  const code = readFileSync(join(SECOND_COPY, path), "utf8").replace(/\/\*[^]*?\*\//g, "");
  return [...code.matchAll(/^export (type )?\{([^}]*)/gm)]
    .flatMap(([, type = "", list]) => list.match(/(type )?\w+/g)!.map((name) => type + name));
}

describe("the names that the release exports", () => {
  it("are all still there, from the same entry points", async () => {
    const [resolver, store, graph, testing] = ["resolver", "store", "graph", "testing"]
      .map((name) => exportsOf(`src/${name}/mod.ts`));
    const entries = {
      "": [...resolver, ...store],
      "/resolver": resolver,
      "/store": store,
      "/graph": graph,
      "/testing": testing,
    };
    assert(entries[""].length > 80);
    const lines = Object.entries(entries).flatMap(([entry, names], i) => [
      `import { ${names.map((name) => `${name} as _${i}${name.replace("type ", "")}`)} }`,
      `from "@sheaf/sheaf${entry}";`,
      ...names.filter((name) => !name.startsWith("type ")).map((name) => `void _${i}${name};`),
    ]);
    assertEquals(await compileLines(lines), { code: 0, output: "" });
  });
});
