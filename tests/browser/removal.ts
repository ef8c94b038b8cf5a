// Needs Chromium, so its name keeps it out of a bare `deno test`. Run `deno task test:browser`.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cpSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { openExample } from "../support/browser.ts";
import { read, ROOT, start, tempDir } from "../support/process.ts";

type App = Awaited<ReturnType<typeof openExample>>;

const FEATURES = [{
  folder: "search",
  title: "Find a crop",
  async use(app: App) {
    await app.page.getByRole("searchbox").fill("teff");
    await app.page.clock.runFor(300);
    await app.shows("1 crop matches.");
  },
}, {
  folder: "seeds",
  title: "Seed store",
  async use(app: App) {
    await app.press("Remove Riddle rye");
    await app.press("Confirm");
    await app.shows("Removed Riddle rye. 190 kg in store.");
  },
}, {
  folder: "weather",
  title: "Weather",
  async use(app: App) {
    await app.press("Open");
    await app.shows("Live");
  },
}];

/** Copies the example, and as much of the project as it needs. */
function copyExample(to: string): void {
  const paths = ["mod.ts", "src", "package.json"];
  for (const name of ["browser", "package.json", "tsconfig.json"]) paths.push(`examples/${name}`);
  for (const path of paths) cpSync(join(ROOT, path), join(to, path), { recursive: true });
  symlinkSync(join(ROOT, "examples/node_modules"), join(to, "examples/node_modules"), "junction");
  const config = { ...JSON.parse(read("deno.json")), workspace: ["examples"] };
  writeFileSync(join(to, "deno.json"), JSON.stringify(config));
}

describe("the browser example, less one folder and one line", () => {
  for (const { folder } of FEATURES) {
    it(`compiles and runs without ${folder}`, async () => {
      using copy = tempDir();
      copyExample(copy.path);
      const lines = read("examples/browser/features.ts").split("\n");
      const kept = lines.filter((line) => !line.includes(`./${folder}/`));
      assertEquals(kept.length, lines.length - 1);
      writeFileSync(join(copy.path, "examples/browser/features.ts"), kept.join("\n"));
      rmSync(join(copy.path, "examples/browser", folder), { recursive: true });

      const check = await start([process.execPath, "check", "examples/browser/"], copy.path).ended;
      assertEquals(check.code, 0, check.output);

      await using app = await openExample(copy.path);
      const others = FEATURES.filter((feature) => feature.folder !== folder);
      const titles = await app.page.getByRole("heading", { level: 2 }).allTextContents();
      assertEquals(titles, others.map((feature) => feature.title));
      for (const feature of others) await feature.use(app);
      assertEquals(app.errors, []);
    });
  }
});
