import {
  alias,
  asyncSingleton,
  defineModule,
  intoMap,
  intoSet,
  lazy,
  optional,
  override,
  provider,
  providerMap,
  type Resolver,
  singleton,
  token,
  transient,
  value,
} from "@sheaf/sheaf";
import { describeGraph, toDot, toMermaid } from "@sheaf/sheaf/graph";
import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { A, All, B, ByKey, C, D, fail, resolve } from "../support/graph.ts";
import { instance } from "@viz-js/viz";

const shop = defineModule("shop", () => [
  singleton(A, [B, optional(C), optional(D), provider(lazy(A)), All], fail),
  transient([B, intoSet(All)], [providerMap(ByKey)], fail),
]);
const app = resolve(shop(), value(C, 1), asyncSingleton(intoMap(ByKey, "k"), [], fail));

const edgesOf = (resolver: Resolver) => {
  const { nodes, edges } = describeGraph(resolver);
  return edges.map(({ from, to, kind }) => `${nodes[from].name} ${kind} ${nodes[to].name}`).sort();
};

const ODD_NAMES = [
  'say "hi"',
  "two\nlines",
  "back\\slash\\",
  "\\N \\l",
  "<b>bold</b>",
  "&amp; #35; `x`",
  "end",
  "é→😀",
];
const odd = describeGraph(
  resolve(
    ODD_NAMES.map((name) => defineModule(name, () => [value(token(name).of<number>(), 1)])()),
  ),
);

describe("describeGraph", () => {
  it("gives names, lifetimes and modules as JSON, and builds nothing", () => {
    const graph = describeGraph(app);
    assertEquals(JSON.parse(JSON.stringify(graph)), graph);
    assertEquals(graph.nodes.map(({ name, lifetime, module }) => [name, lifetime, module]), [
      ["A", "singleton", "shop"],
      ["B", "transient", "shop"],
      ["C", "value", undefined],
      ['ByKey["k"]', "asyncSingleton", undefined],
      ["All", "set", undefined],
      ["ByKey", "map", undefined],
    ]);
  });

  it("tells plain, optional, deferred and contribution edges apart", () => {
    assertEquals(edgesOf(app), [
      "A deferred A",
      "A optional C",
      "A plain All",
      "A plain B",
      "All contribution B",
      "B deferred ByKey",
      'ByKey contribution ByKey["k"]',
    ]);
  });

  it("shows a child with what it inherits, once, and without what it replaced", () => {
    assertEquals(describeGraph(app.child([])), describeGraph(app));
    const inner = resolve(alias(A, B), alias(B, C), value(C, 1)).scope([D], [
      alias(override(B), D),
    ])(1);
    assertEquals(edgesOf(inner), ["A plain B", "B plain D"]);
  });
});

describe("toDot", () => {
  it("is accepted by Graphviz, grouped by module", async () => {
    const { objects: [group] } = (await instance()).renderJSON(toDot(describeGraph(app))) as {
      objects: { label: string; nodes: number[] }[];
    };
    assertEquals([group.label, group.nodes.length], ["shop", 2]);
  });

  it("keeps names as text", async () => {
    const svg = (await instance()).renderString(toDot(odd), { format: "svg" });
    const signs: Record<string, string> = { quot: '"', lt: "<", gt: ">", amp: "&" };
    const drawn = [...svg.matchAll(/<text[^>]*>(.*?)<\/text>/g)]
      .map(([, text]) => text.replace(/&(\w+);/g, (_, name) => signs[name]));
    const expected = ODD_NAMES.flatMap((name) => `${name}\n${name}\nvalue`.split("\n"));
    assertEquals(drawn.sort(), expected.sort());
  });
});

describe("toMermaid", () => {
  it("groups by module, with an arrow for each kind of edge", () => {
    const text = toMermaid(describeGraph(app));
    assertStringIncludes(
      text,
      'flowchart LR\n  subgraph m0 ["shop"]\n    n0["A<br>singleton"]\n    n1["B<br>transient"]\n  end\n',
    );
    for (
      const edge of ["n0 --> n1", "n0 -. optional .-> n2", "n0 -. deferred .-> n0", "n4 ==> n1"]
    ) {
      assertStringIncludes(text, edge);
    }
  });

  it("writes every sign in a name as a code", () => {
    const labels = [...toMermaid(odd).matchAll(/subgraph m\d+ \["(.*)"\]/g)].map(([, label]) =>
      label
    );
    for (const label of labels) assert(/^([\p{L}\p{N} ]|#\d+;|<br>)+$/u.test(label), label);
    const decode = (label: string) =>
      label.replaceAll("<br>", "\n").replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code));
    assertEquals(labels.map(decode), ODD_NAMES);
  });

  it("refuses a resolver in place of its graph", () => {
    assertThrows(() => toMermaid(app as never), TypeError, "describeGraph");
  });
});
