import * as sheaf from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { bundle, bundleFrom, HALVES } from "../support/bundle.ts";
import { buildPackage } from "../support/package.ts";
import { tempDir } from "../support/process.ts";

describe("a bundle of the package as it comes from JSR", () => {
  it("holds at most 1 kB for token alone", async () => {
    const { code, files } = await bundle("token");
    assertEquals(files.sort(), ["src/wiring/arguments.ts", "src/wiring/token.ts"]);
    assert(gzipSync(code).length <= 1000);
  });

  it("holds none of a function that is not imported", async () => {
    const { code } = await bundle("createResolver, createStore");
    // Each of these functions has a message that names it.
    const calls = [
      "mount ",
      "call decorate",
      "call scope",
      "call take",
      "call events",
      "the selector",
      "call concurrent",
      "call without",
      "import from",
      "call module",
      "describe runs",
      "call atStart",
    ];
    const whole = (await bundle(Object.keys(sheaf).join())).code;
    assertEquals(calls.filter((text) => code.includes(text) || !whole.includes(text)), []);
  });
});

describe("a bundle of the npm package", () => {
  it("holds no more than one of the source", async () => {
    using dir = tempDir();
    const installed = join(dir.path, "node_modules/sheaf");
    await buildPackage(installed);
    for (const names of ["token", HALVES.resolver, HALVES.store]) {
      const built = (await bundleFrom(join(installed, "mod.js"), names)).code.length;
      const source = (await bundle(names)).code.length;
      assert(built < source * 1.02, `${names}: ${built} bytes against ${source}`);
    }
  });
});
