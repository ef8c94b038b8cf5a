import * as sheaf from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { gzipSync } from "node:zlib";
import { bundle } from "../support/bundle.ts";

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
