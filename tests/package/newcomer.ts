// Follows the README as a newcomer would who has only Deno, or only Bun. The commands, the
// configuration and the program are read from the README, and Sheaf comes from the last commit.
// Run `deno task test:package`.

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { oldestDeno } from "../support/oldest.ts";
import { read, ROOT, start, tempDir } from "../support/process.ts";

const printedBy = (command: string, ...args: string[]) =>
  execFileSync(command, args, { encoding: "utf8" }).trim();

const GIT = printedBy("sh", "-c", "command -v git");
const BUN = printedBy("npx", "-y", "bun@1", "--print", "process.execPath");

/** The README's first block of code in this language that includes `text`. */
function blockOf(language: string, text = "") {
  const block = [...read("README.md").matchAll(/^```(\w+)\n([^]*?)^```$/gm)]
    .find((match) => match[1] === language && match[2].includes(text));
  assert(block, `The README has no ${language} block with "${text}"`);
  return block[2].replaceAll("file:///path/to/sheaf", pathToFileURL(ROOT).href);
}

const PROGRAM = blockOf("ts");
/** Only the compiler objects to this program, and only if it has found Sheaf's types. */
const MISTYPED = 'import { token } from "@sheaf/sheaf"; export const id: number = token("Id");';

/** `npx` sets these variables. Bun takes them to mean that Node is installed, and relies on it. */
const WITHOUT_NODE = ["-u", "NODE", "-u", "npm_node_execpath"];

/** An empty project folder, on a machine whose `PATH` has only git and these programs. */
function machineWith(programs: Record<string, string>) {
  const dir = tempDir();
  const [bin, project] = ["bin", "project"].map((name) => join(dir.path, name));
  for (const folder of [bin, project]) mkdirSync(folder);
  for (const [name, path] of Object.entries({ git: GIT, ...programs })) {
    symlinkSync(path, join(bin, name));
  }
  return {
    ...dir,
    write: (name: string, text: string) => writeFileSync(join(project, name), text),
    /** Runs a script in the project's folder, up to the first command that fails. */
    shell: (script: string) =>
      start(["env", ...WITHOUT_NODE, `PATH=${bin}`, "/bin/sh", "-ec", script], project),
  };
}

/** What the README's program prints when it imports the source of this checkout. */
async function expectedOutput() {
  using dir = tempDir();
  const main = join(dir.path, "main.ts");
  writeFileSync(main, PROGRAM);
  const { code, output } = await start([process.execPath, "run", "-q", "-c", "deno.json", main])
    .ended;
  assert(code === 0 && output !== "", output);
  return output;
}

/** Deno and Bun lay out the same value with other line breaks, quotes and commas. */
const wordsOf = (output: string) => output.match(/\w+/g)!.join(" ");

const SET_UPS = {
  "the newest Deno": { programs: { deno: process.execPath }, commands: "git clone" },
  "the oldest Deno": { programs: { deno: oldestDeno() }, commands: "git clone" },
  "Bun": { programs: { bun: BUN, bunx: BUN }, commands: "bun add" },
};

for (const [name, { programs, commands }] of Object.entries(SET_UPS)) {
  const followReadme = async (program: string) => {
    using machine = machineWith(programs);
    machine.write("main.ts", program);
    if ("deno" in programs) machine.write("deno.json", blockOf("json", "imports"));
    return await machine.shell(blockOf("sh", commands)).ended;
  };

  describe(`a project that has only ${name}, and follows the README`, () => {
    it("runs the README's first program, with no warning", async () => {
      const { code, output } = await followReadme(PROGRAM);
      assertEquals(code, 0, output);
      assert(wordsOf(output).endsWith(wordsOf(await expectedOutput())), output);
      assert(!/warn/i.test(output), output);
    });

    it("has its types checked", async () => {
      const { code, output } = await followReadme(MISTYPED);
      assert(code !== 0, output);
      assertStringIncludes(output, "TS2322");
    });
  });
}

describe("a fresh clone, on a machine that has only Deno", () => {
  const inClone = (command: string) =>
    `git clone --quiet ${pathToFileURL(ROOT)} .; exec ${command}`;

  it("runs the demo, with no warning", async () => {
    using machine = machineWith({ deno: process.execPath });
    const { code, output } = await machine.shell(inClone("deno task demo")).ended;
    assertEquals(code, 0, output);
    assertStringIncludes(output, "green for");
    assert(!/warn/i.test(output), output);
  });

  it("runs the server", async () => {
    using machine = machineWith({ deno: process.execPath });
    const server = machine.shell(inClone("deno task server 0"));
    try {
      const [address] = await server.printed(/http:\/\/(?:localhost|127\.0\.0\.1):\d+/);
      const response = await fetch(`${address}/notes`, { headers: { "X-User": "me" } });
      assertEquals(response.status, 200, await response.text());
    } finally {
      await server.kill("SIGTERM");
    }
  });
});
