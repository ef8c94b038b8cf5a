// Needs Chromium, so its name keeps it out of a bare `deno test`. Run `deno task test:browser`.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { openExample } from "../support/browser.ts";

const ALL = ["Moon barley", "Dragon oats", "Riddle rye", "Goblin spelt"];

async function openSeeds() {
  const app = await openExample();
  return Object.assign(app, {
    async names() {
      const rows = await app.page.getByRole("rowheader").allTextContents();
      return rows.map((text) => text.replace(/ \d+ kg$/, ""));
    },
    questions: () => app.page.getByRole("button", { name: "Confirm" }).count(),
  });
}

describe("the browser example's confirmation", () => {
  it("removes just the confirmed item, and keeps the focus in the panel", async () => {
    await using app = await openSeeds();
    await app.press("Remove Dragon oats");
    await app.page.clock.runFor(9_999);
    assertEquals(await app.names(), ALL);
    await app.press("Confirm");
    await app.shows("Removed Dragon oats. 225 kg in store.");
    assertEquals(await app.names(), ["Moon barley", "Riddle rye", "Goblin spelt"]);
    assertEquals(await app.page.locator(":focus").getAttribute("role"), "status");
    assertEquals(app.errors, []);
  });

  it("removes nothing when it times out or is declined", async () => {
    await using app = await openSeeds();
    await app.press("Remove Dragon oats");
    await app.page.clock.runFor(10_000);
    await app.shows("Kept Dragon oats. 270 kg in store.");
    assertEquals([await app.names(), await app.questions()], [ALL, 0]);

    await app.press("Remove Riddle rye");
    await app.press("Keep Riddle rye");
    await app.shows("Kept Riddle rye. 270 kg in store.");
    assertEquals([await app.names(), await app.questions(), app.errors], [ALL, 0, []]);
  });

  it("forgets a question that is replaced, and its timeout", async () => {
    await using app = await openSeeds();
    await app.press("Remove Moon barley");
    await app.page.clock.runFor(9_000);
    await app.press("Remove Riddle rye");
    await app.page.clock.runFor(9_000);
    assertEquals([await app.names(), await app.questions()], [ALL, 1]);
    await app.press("Confirm");
    await app.shows("Removed Riddle rye. 190 kg in store.");
    await app.page.clock.runFor(60_000);
    assertEquals(await app.names(), ["Moon barley", "Dragon oats", "Goblin spelt"]);
    assertEquals(app.errors, []);
  });
});
