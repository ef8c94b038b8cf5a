// `deno task test:docs` runs the manual's TypeScript. These tests cover its other blocks and links.

import { GraphError } from "@sheaf/sheaf";
import { describeGraph, toMermaid } from "@sheaf/sheaf/graph";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { trafficLight } from "../../examples/traffic_light/app.ts";
import { green, red, yellow } from "../../examples/traffic_light/phases.ts";
import { store } from "../../examples/traffic_light/store.ts";
import { resolve } from "../support/graph.ts";
import { read, ROOT } from "../support/process.ts";

const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
const matches = (pattern: RegExp) =>
  pages.flatMap((page) => [...read(page).matchAll(pattern)].map((match) => ({ page, match })));

describe("the manual", () => {
  it("shows the drawing and the error that the traffic light really gives", () => {
    const error = assertThrows(() => resolve(store(), green(), yellow(), red()), GraphError);
    const blocks = matches(/^```(.+)\n([^]*?)^```$/gm)
      .filter(({ match: [, language] }) => !["ts", "sh", "json"].includes(language));
    assertEquals(blocks.map(({ match }) => match[2]), [
      toMermaid(describeGraph(trafficLight())),
      `${error}\n`,
    ]);
  });

  it("names only tasks that exist", () => {
    const { tasks } = JSON.parse(read("deno.json"));
    for (const { page, match: [, name] } of matches(/deno(?:@2)? task ([\w:]+)/g)) {
      assert(name in tasks, `${page}: ${name}`);
    }
  });

  it("links only to files and headings that exist", () => {
    for (const { page, match: [link, path, anchor] } of matches(/\]\(([^#)]*)#?(.*?)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert(existsSync(join(ROOT, target)), `${page}: ${link}`);
      const heading = new RegExp(`^#+ ${anchor.replaceAll("-", " ")}$`, "im");
      assert(!anchor || heading.test(read(target)), `${page}: ${link}`);
    }
  });
});
