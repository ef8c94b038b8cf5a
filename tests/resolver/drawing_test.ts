import { createResolver, defineModule, token, value } from "@sheaf/sheaf";
import { describeGraph, toDot, toMermaid } from "@sheaf/sheaf/graph";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { instance } from "@viz-js/viz";
import { resolve } from "../support/graph.ts";

const NONCHARACTERS = ["\ufffe", "\uffff", "\ufdd0", "\ufdef", "\u{1fffe}", "\u{10ffff}"];

/** A graph of one module and one value, which both have this name. */
const graphOf = (name: string) =>
  describeGraph(createResolver(defineModule(name, () => [value(token(name).of<number>(), 1)])()));

/** Checks both labels as Mermaid has them once it has decoded them, with "|" for a word joiner. */
function assertDecodesTo(name: string, expected: string): void {
  const labels = [...toMermaid(graphOf(name)).matchAll(/"(.*)"/g)].map(([, label]) =>
    label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)).replaceAll("\u2060", "|")
  );
  assertEquals(labels, [expected, `${expected}<br>value`]);
}

describe("a name in Mermaid", () => {
  it("does not become an icon", () => {
    assertDecodesTo("fa:fa-user", "fa:|fa-user");
    assertDecodesTo("fab:fa-github sofa:fa-bed", "fab:|fa-github sofa:|fa-bed");
  });

  it("does not become maths", () => {
    assertDecodesTo("$$x$$", "$|$x$|$");
    assertDecodesTo("$$$x$$$", "$|$|$x$|$|$");
  });

  it("is not broken at a backslash before n", () => {
    assertDecodesTo("C:\\new\\\\next", "C:\\|new\\\\|next");
  });

  it("is not taken for Mermaid's own form of a code", () => {
    assertDecodesTo("ﬂ°°60¶ß", "ﬂ|°°60¶|ß");
  });

  it("gains no invisible character where it needs none", () => {
    for (const name of ["Clock:fast", "$a$", "\\N \\t", "ﬂ 1° ¶"]) assertDecodesTo(name, name);
  });

  it("has a stand-in for a noncharacter", () => {
    for (const each of NONCHARACTERS) assertDecodesTo(`a${each}b`, "a\ufffdb");
  });
});

describe("a name in Graphviz", () => {
  it("has a stand-in for a noncharacter, a control or half a surrogate pair", async () => {
    const viz = await instance();
    for (const each of [...NONCHARACTERS, "\0", "\x1b", "\ud800"]) {
      const svg = viz.renderString(toDot(graphOf(`a${each}b`)), { format: "svg" });
      const drawn = [...svg.matchAll(/<text[^>]*>(.*?)<\/text>/g)].map(([, text]) => text);
      assertEquals(drawn, ["a\ufffdb", "a\ufffdb", "value"]);
    }
  });
});

describe("toMermaid", () => {
  it("writes no name so that it reads as a direction statement", () => {
    const name = "text direction LR, direction  TB";
    const named = defineModule(name, () => [value(token(name).of<number>(), 1)]);
    const text = toMermaid(describeGraph(resolve(named())));
    assert(!/direction\s/.test(text), text);
    assertEquals(text.split("text direction#32;LR").length, 3);
  });
});
