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
    const { files } = await bundle("createResolver, createStore");
    const unused =
      /\/(mount|slices|decorate|scope|take|events|source|select|policy|without|import_from|module\w*)\.ts$/;
    assertEquals(files.filter((file) => unused.test(file)), []);
  });
});
