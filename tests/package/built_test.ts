import { createResolver, token, value } from "@sheaf/sheaf";
import { describeGraph, toMermaid } from "@sheaf/sheaf/graph";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { buildPackage } from "../support/package.ts";
import { ROOT, start, startProgram, tempDir } from "../support/process.ts";

/** A project with the package built and installed, and a `main.js` of these lines. */
async function project(...lines: string[]) {
  const dir = tempDir();
  const [installed, main] = ["node_modules/@sheaf/sheaf", "main.js"].map((x) => join(dir.path, x));
  await buildPackage(installed);
  const manifest = { type: "module", dependencies: { "@sheaf/sheaf": "*" } };
  writeFileSync(join(dir.path, "package.json"), JSON.stringify(manifest));
  writeFileSync(main, lines.join("\n"));
  return { ...dir, installed, main };
}

describe("the built package", () => {
  it("gives a stack that leads to the line in src, here and on Node", async () => {
    using dir = await project(
      'import { createStore } from "@sheaf/sheaf";',
      "const store = createStore({ state: 0, reducer: (n) => n });",
      "try { store.dispatch({}) } catch (error) { console.log(error.stack) }",
    );
    for (const run of [startProgram(dir.main), start(["node", "--enable-source-maps", dir.main])]) {
      const { output } = await run.ended;
      const frames = [...output.matchAll(/@sheaf\/sheaf\/(\S+?):(\d+):/g)];
      assert(frames.length > 0 && frames.every(([, path]) => /^src\/.*\.ts$/.test(path)), output);
      const [[, path, line]] = frames;
      const code = readFileSync(join(dir.installed, path), "utf8").split("\n")[Number(line) - 1];
      assert(code.includes("new TypeError"), code);
    }
  });

  it("maps each declaration file to its source", async () => {
    using dir = await project();
    const dist = join(dir.installed, "dist");
    const names = readdirSync(dist, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".d.ts"));
    assert(names.length > 50);
    for (const name of names) {
      const path = join(dist, name);
      const [, map] = readFileSync(path, "utf8").match(/sourceMappingURL=(.*)/)!;
      const { sources } = JSON.parse(readFileSync(join(dirname(path), map), "utf8"));
      const source = relative(dir.installed, join(dirname(path), sources[0]));
      assertEquals(source, name.replace(/d\.ts$/, "ts"));
    }
  });

  it("treats text beyond ASCII as the source does", async () => {
    const name = "ﬂ°¶ß";
    using dir = await project(
      'import { createResolver, token, value } from "@sheaf/sheaf";',
      'import { describeGraph, toMermaid } from "@sheaf/sheaf/graph";',
      `console.log(toMermaid(describeGraph(createResolver([value(token("${name}").of(), 1)]))));`,
    );
    const drawn = toMermaid(describeGraph(createResolver([value(token(name).of<number>(), 1)])));
    assertEquals(await startProgram(dir.main).ended, { code: 0, output: `${drawn}\n` });
  });

  it("leaves an application's own text intact, in a bundle from Rollup that is run here", async () => {
    using dir = await project(
      'import { createStore, token } from "@sheaf/sheaf";',
      'console.log("é→漢", typeof createStore, typeof token);',
    );
    const tools = join(ROOT, "tests/node_modules");
    const plugin = join(tools, "@rollup/plugin-node-resolve/dist/cjs/index.js");
    const bundle = join(dir.path, "bundle.js");
    const rollup = ["node", join(tools, "rollup/dist/bin/rollup"), dir.main, "--file", bundle];
    for (
      const flags of [
        ["--plugin", plugin],
        ["--plugin", `${plugin}={browser:true}`, "--no-treeshake"],
      ]
    ) {
      assertEquals(await start([...rollup, "--silent", ...flags]).ended, { code: 0, output: "" });
      // Bun reads a file as Latin-1 if it begins with this comment.
      assert(!readFileSync(bundle, "utf8").includes("// @bun"));
      assertEquals(await startProgram(bundle).ended, {
        code: 0,
        output: "é→漢 function function\n",
      });
    }
  });
});
