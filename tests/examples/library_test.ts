import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile, COMPILER } from "../support/compile.ts";
import { read, ROOT, startProgram, tempDir } from "../support/process.ts";

const APP = "examples/library_app/main.ts";
const LINES = read(APP).split("\n");

/** Type-checks `lines` in place of the application, beside a copy of the library's source. */
async function compileApp(lines: string[]) {
  using dir = tempDir();
  const filter = (path: string) => !path.endsWith("deno.json");
  cpSync(join(ROOT, "examples/library"), join(dir.path, "library"), { recursive: true, filter });
  mkdirSync(join(dir.path, "app"));
  const file = join(dir.path, "app/main.ts");
  writeFileSync(file, lines.join("\n"));
  return await compile(file);
}

describe("the library example's application", () => {
  it("queues mail, and delivers it on disposal through the library's decorator", async () => {
    const { code, output } = await startProgram(APP).ended;
    assertEquals([code, ...output.trimEnd().split("\n")], [
      0,
      "Queued the mail",
      "Attempt 1 for baker@example.com failed: Error: The server is busy",
      "From shop@example.com to baker@example.com: Welcome, baker@example.com",
      "From shop@example.com to miller@example.com: Your wheat is on its way",
    ]);
  });

  it(`compiles on ${COMPILER}`, async () => {
    assertEquals(await compileApp(LINES), { code: 0, output: "" });
  });

  for (const need of ["Transport", "Log"]) {
    it(`does not compile on ${COMPILER} without ${need}, and the error names it`, async () => {
      const lines = LINES.filter((line) => !line.includes(`(${need}, `));
      assertEquals(lines.length, LINES.length - 1);
      const { code, output } = await compileApp(lines);
      assert(code !== 0);
      assertStringIncludes(output, `Missing binding: ${need}`);
    });
  }
});
