// Runs `select` under React, in Chromium. Run `deno task test:hosts`.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { launch } from "../support/browser.ts";
import { bundleProgram } from "../support/bundle.ts";

/** Removes the row with `text`, and tells what the page then shows and what has gone wrong. */
async function remove(text: string) {
  await using browser = await launch();
  const page = await browser.newPage();
  const uncaught: string[] = [];
  page.on("pageerror", ({ message }) => uncaught.push(message));
  await page.addScriptTag({
    content: await bundleProgram("tests/hosts/react_page.ts"),
    type: "module",
  });
  const row = page.locator("nav").getByText(text);
  await row.click();
  await row.waitFor({ state: "detached" });
  return {
    list: await page.locator("nav button").allTextContents(),
    bounded: await page.locator("aside").textContent(),
    reported: await page.title(),
    uncaught,
  };
}

describe("a React row whose selector throws once its data is removed", () => {
  it("leaves its list, and nothing is reported", async () => {
    assertEquals(await remove("rye"), {
      list: ["oats", "wheat"],
      bounded: "wheat",
      reported: "",
      uncaught: [],
    });
  });

  it("fails into its error boundary if it stays", async () => {
    assertEquals(await remove("wheat"), {
      list: ["rye", "oats"],
      bounded: "Gone",
      reported: "",
      uncaught: [],
    });
  });
});
