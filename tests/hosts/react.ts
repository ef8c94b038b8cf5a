// Runs the manual's patterns under React, in Chromium. Run `deno task test:hosts`.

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

/** Loads a page, and gives the result of the `scenario` that it defines. */
async function play(file: string, pattern: string) {
  await using browser = await launch();
  const page = await browser.newPage();
  await page.addScriptTag({ content: await bundleProgram(`tests/hosts/${file}`), type: "module" });
  await page.waitForFunction("'scenario' in globalThis");
  return await page.evaluate(`scenario(${JSON.stringify(pattern)})`);
}

describe("a dispatch before a Suspense boundary hydrates", () => {
  it("is shown after hydration, if the server snapshot was captured before", async () => {
    assertEquals(await play("react_hydration_page.ts", "captured"), {
      text: "1",
      keptServerNode: true,
      errors: [],
    });
  });

  it("fails hydration, if the server snapshot is getState", async () => {
    assertEquals(await play("react_hydration_page.ts", "getState"), {
      text: "1",
      keptServerNode: false,
      errors: ["Hydration failed"],
    });
  });
});

describe("a component's own store under StrictMode", () => {
  it("answers, and leaves nothing running, if useEffect runs its effects", async () => {
    assertEquals(await play("react_own_store_page.ts", "run"), {
      text: "answered",
      errors: [],
      liveWhileMounted: 1,
      liveAfterwards: 0,
    });
  });

  it("is disposed early, and leaks a twin, if it is made with its effects", async () => {
    assertEquals(await play("react_own_store_page.ts", "dispose"), {
      text: "new",
      errors: ["Cannot dispatch: the store is disposed"],
      liveWhileMounted: 1,
      liveAfterwards: 1,
    });
  });
});
