// Scores the reference as JSR does. That needs Deno, so this file's name keeps it out of a bare
// `bun test`. Run `deno task test:package`.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { execFileSync } from "node:child_process";
import process from "node:process";
import { read, ROOT } from "../support/process.ts";

interface Declaration {
  declarationKind: string;
  kind: string;
  jsDoc?: object;
  def: { hasBody?: boolean };
}

interface Page {
  module_doc?: { doc?: string };
  symbols: { declarations: Declaration[] }[];
}

// JSR sorts them, and the first that has a name gets its text. The others get a reference to it.
const entries = Object.values<string>(JSON.parse(read("deno.json")).exports).sort();
const json = execFileSync(process.execPath, ["doc", "--json", ...entries], {
  cwd: ROOT,
  encoding: "utf8",
  maxBuffer: Infinity,
});
const pages = Object.values<Page>(JSON.parse(json).nodes);

/** JSR counts each public declaration, but not the implementation behind overloads. */
const counted = pages.flatMap(({ symbols }) => symbols).flatMap(({ declarations }) => {
  const shown = declarations.filter(({ declarationKind }) => declarationKind !== "private");
  const isOverloaded = shown.length > 1 && shown.every(({ kind }) => kind === "function");
  return shown.filter(({ def }) => !(isOverloaded && def.hasBody));
});

describe("the reference on JSR", () => {
  it("has a module doc for each entry point", () => {
    assertEquals(pages.map((page) => Boolean(page.module_doc?.doc)), entries.map(() => true));
  });

  it("has a comment on four fifths of its declarations, which earns full marks", () => {
    const documented = counted.filter(({ jsDoc }) => jsDoc).length;
    assert(
      documented / counted.length >= 0.8,
      `${documented} of ${counted.length}: give more re-exports a line and an @inheritDoc`,
    );
  });
});
