// Edits a program while a real `bun --hot` runs it. Deno has no such mode, so only Bun runs this.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { isBun, ROOT, start, tempDir } from "../support/process.ts";

/** A server over a pool. `wire` makes `app`, from `bindings` and the pool. */
const programOf = (wire: string, version: number) => `
  import { createResolver, singleton, token, value } from ${JSON.stringify(join(ROOT, "mod.ts"))};

  const Pool = token("Pool").of();
  const Server = token("Server").of();
  const openPool = () => (console.log("pool opened"), { version: ${version} });
  const serve = (pool) => ({
    text: "server ${version} on pool " + pool.version,
    [Symbol.dispose]: () => console.log("server ${version} closed"),
  });
  const bindings = [singleton(Server, [Pool], serve)];

  try {
    ${wire}
    console.log(app.get(Server).text);
  } catch (error) {
    console.log(error.message);
  }
  console.log("evaluated ${version}");`;

/** What a program prints as it starts and is edited twice. */
async function reload(wire: string) {
  using dir = tempDir();
  const file = join(dir.path, "main.ts");

  /** In one step, so that Bun never reads half a file. */
  function save(version: number) {
    writeFileSync(`${file}.new`, programOf(wire, version));
    renameSync(`${file}.new`, file);
  }

  save(1);
  const bun = start([process.execPath, "--hot", "--no-clear-screen", file], dir.path);
  try {
    for (const version of [1, 2]) {
      await bun.printed(new RegExp(`evaluated ${version}`));
      save(version + 1);
    }
    await bun.printed(/evaluated 3/);
  } finally {
    await bun.kill("SIGKILL");
  }
  const lines = (await bun.ended).output.trim().split("\n");
  // One save may make Bun reload twice.
  return [...new Set(lines)].filter((line) => !line.startsWith("evaluated"));
}

if (isBun) {
  describe("a program under bun --hot", () => {
    it("runs its new code on the same pool, if it replaces its resolver", async () => {
      const lines = await reload(`
        await globalThis.app?.dispose();
        globalThis.pool ??= openPool();
        globalThis.app = createResolver([bindings, value(Pool, globalThis.pool)]);`);
      assertEquals(lines.slice(0, 6), [
        "pool opened",
        "server 1 on pool 1",
        "server 1 closed",
        "server 2 on pool 1",
        "server 2 closed",
        "server 3 on pool 1",
      ]);
    });

    it("cannot get its new tokens from a resolver that it keeps", async () => {
      const lines = await reload(
        "globalThis.app ??= createResolver([bindings, singleton(Pool, [], openPool)]);",
      );
      assertEquals(lines.slice(0, 2), ["pool opened", "server 1 on pool 1"]);
      assertStringIncludes(lines.slice(2).join("\n"), 'a different token named "Server"');
    });
  });
}
