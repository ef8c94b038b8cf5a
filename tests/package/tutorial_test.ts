import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compileLines } from "../support/compile.ts";
import { read, ROOT, startProgram, tempDir } from "../support/process.ts";

const { exports } = JSON.parse(read("deno.json"));

/** Each step's program, what it prints, and what the compiler says if that is shown too. */
const steps = read("docs/tutorial.md").split(/^## (?=\d)/m).slice(1).map((text) => {
  const [program, output, complaint] = [...text.matchAll(/^```\w*\n([^]*?)^```$/gm)]
    .map(([, block]) => block);
  return { title: text.split("\n")[0], program, output, complaint };
});

describe("the tutorial", () => {
  for (const { title, program, output } of steps) {
    it(`prints what it shows in step ${title}`, async () => {
      using dir = tempDir();
      const file = join(dir.path, "shop.ts");
      const urlOf = (entry = "") => pathToFileURL(join(ROOT, exports[`.${entry}`])).href;
      writeFileSync(file, program.replace(/@sheaf\/sheaf(\/\w+)?/g, (_, entry) => urlOf(entry)));
      assertEquals(await startProgram(file).ended, { code: 0, output });
    });
  }

  it("shows what the compiler says of a missing binding", async () => {
    const { program, complaint } = steps.find((step) => step.complaint)!;
    const lines = program.split("\n").filter((line) => !line.includes("@ts-expect-error"));
    assertStringIncludes((await compileLines(lines)).output, complaint.trim());
  });
});

describe("the manual", () => {
  it("names every export", () => {
    const pages = readdirSync(join(ROOT, "docs")).map((name) => read(`docs/${name}`)).join("\n");
    const inCode = pages.replace(/^```[^]*?^```$/gm, "").match(/`[^`]+`/g)!.join(" ");
    const names = Object.values<string>(exports)
      .flatMap((entry) => [...read(entry).matchAll(/^export (?:type )?\{([^}]*)/gm)])
      .flatMap(([, list]) => list.match(/(?<!@)\b(?!type\b)\w+/g)!);
    assert(names.length > 80);
    assertEquals(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(inCode)), []);
  });
});
