import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { read, ROOT } from "../support/process.ts";

const INDEX = read("examples/README.md");
const captures = (pattern: RegExp) => [...INDEX.matchAll(pattern)].map(([, text]) => text);

describe("the index of the examples", () => {
  it("links to every folder", () => {
    const folders = readdirSync(join(ROOT, "examples"), { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== "node_modules")
      .map(({ name }) => name);
    const linked = new Set(captures(/\[`(\w+)`\]\(\1\)/g));
    assertEquals([...linked].sort(), folders.sort());
  });

  it("links only to files that exist, and to its own headings", () => {
    const anchors = captures(/^#+ (.+)$/gm).map((text) => text.toLowerCase().replaceAll(" ", "-"));
    for (const link of captures(/\]\((.+?)\)/g)) {
      if (link.startsWith("#")) assert(anchors.includes(link.slice(1)), link);
      else assert(existsSync(join(ROOT, "examples", link.split("#")[0])), link);
    }
  });

  it("gives commands whose tasks and files exist", () => {
    const { tasks } = JSON.parse(read("deno.json"));
    for (const name of captures(/deno task ([\w:]+)/g)) assert(name in tasks, name);
    for (const path of captures(/ (examples\/\S+\.ts)/g)) {
      assert(existsSync(join(ROOT, path)), path);
    }
  });
});
